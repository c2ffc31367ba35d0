"""Many runs of many algorithms on many problems, and what can be said about them."""
