"""What evaluations show: the variables that matter, other good points, plots and a report."""
