"""Other answers to homework 1."""
