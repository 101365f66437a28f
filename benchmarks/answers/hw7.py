"""Other answers to homework 7."""
