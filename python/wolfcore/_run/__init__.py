"""Options, the loop, ask and tell, results and progress."""
