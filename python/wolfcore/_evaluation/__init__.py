"""Calling Python, numba and C objectives, here or on workers."""
