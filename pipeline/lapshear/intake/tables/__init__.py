"""The one reader of specimens in rows: it carries out entries, given or proposed."""
