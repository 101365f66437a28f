"""Other answers to homework 3."""
