"""The pipeline's stages: read files, call the layers below, write files."""
