"""Other answers to homework 2."""
