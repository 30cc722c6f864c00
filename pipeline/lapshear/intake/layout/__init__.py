"""What tables and exports share: headers, captions, the values of cells, and summary rows."""
