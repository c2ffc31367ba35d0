"""Checks, files and extras."""
