"""Evaluations as a table: in memory, in a CSV file, and what they show."""
