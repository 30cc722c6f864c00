"""Pages, figures, tables and wording. Everything here returns text or bytes; stages write them."""
