"""Files that `read` describes: its entries are carried out, and the rest is accounted for."""
