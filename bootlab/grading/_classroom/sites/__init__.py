"""Course sites: how each names its downloads, and what it takes back."""
