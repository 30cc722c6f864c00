"""YAML documents: campaign.yaml and joint files."""
