"""The parameter classes and their registry."""
