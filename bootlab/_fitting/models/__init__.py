"""A statsmodels fit: reading it, and refitting it one resample at a time."""
