"""Notebook files and the code in them, as text. Nothing here runs a cell."""
