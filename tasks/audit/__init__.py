"""Looking back at stored runs: what moved, and whether they still hold."""
