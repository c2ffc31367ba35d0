"""Job files: a simulator program as a problem."""
