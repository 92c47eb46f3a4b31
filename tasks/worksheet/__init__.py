"""One risk's page, from a stored run."""
