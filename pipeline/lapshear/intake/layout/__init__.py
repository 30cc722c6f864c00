"""What tables and exports share: delimiters, headers, columns of numbers and summary rows."""
