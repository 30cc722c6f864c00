"""Each specimen's stresses, and each level's statistics and allowables."""
