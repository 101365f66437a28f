"""Other answers to homework 6."""
