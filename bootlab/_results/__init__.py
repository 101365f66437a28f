"""What the public functions return, and the intervals that follow from it."""
