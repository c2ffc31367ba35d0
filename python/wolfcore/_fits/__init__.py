"""Fits of models to data: weights, error bars, and the call that SciPy has."""
