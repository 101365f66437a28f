"""Reads the user's data, functions and options, and says what is wrong with them."""
