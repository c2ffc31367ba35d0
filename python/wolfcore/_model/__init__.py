"""What a user states: variables, spaces, constraints, outcomes and problems."""
