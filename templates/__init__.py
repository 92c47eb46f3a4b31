"""Report pages, print styles and mail text. Only `tasks` reads them."""
