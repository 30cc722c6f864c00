"""Every result as a flat table, for the CSV files and the workbook."""
