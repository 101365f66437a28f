"""Other answers to homework 5."""
