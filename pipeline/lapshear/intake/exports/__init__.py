"""Testing-machine exports."""
