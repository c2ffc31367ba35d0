"""A saved run's file, header and migrations."""
