"""Economic load dispatch, and what the columns of its tables mean."""
