"""Other answers to homework 4."""
