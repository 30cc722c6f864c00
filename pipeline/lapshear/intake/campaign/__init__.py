"""The last step: the tables and curves of a folder to a campaign."""
