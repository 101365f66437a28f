"""What stands in for Jupyter inside a worker. The grader trusts nothing that it says."""
