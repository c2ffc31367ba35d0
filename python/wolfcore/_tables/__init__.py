"""Reading a table that a user brings: CSV files, workbooks and data frames."""
