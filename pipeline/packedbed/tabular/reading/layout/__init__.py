"""Where a table stands in a sheet: its shape, its header, and which rows are data."""
