"""`bootlab mark`: serve the marking page."""
