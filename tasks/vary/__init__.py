"""What would change the answer: the rates again, with one thing different."""
