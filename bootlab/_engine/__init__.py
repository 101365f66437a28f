"""Draws resamples and runs work on them. It knows nothing of statistics, fits or results."""
