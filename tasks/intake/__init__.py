"""Reading the user's files into DuckDB, and checking them."""
