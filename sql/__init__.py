"""The queries, one per file. Only `tasks` reads them."""
