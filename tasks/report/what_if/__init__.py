"""`what-if.xlsx`: live formulas from each class's losses to its rate."""
