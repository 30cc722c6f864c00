"""Which rows count, and what is wrong or doubtful in them."""
