"""The tables that pages and the terminal show."""
