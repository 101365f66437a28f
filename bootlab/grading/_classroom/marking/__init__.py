"""The marks that people give, in marks.csv or on the marking page."""
