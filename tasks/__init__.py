"""The steps of a run, as plain functions. `flows` gives them their order."""
