"""Measurements of speed and accuracy. They are run by `make bench` and `make accuracy`."""
