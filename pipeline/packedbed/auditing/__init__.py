"""Compare printed values with recomputed ones, within printed precision."""
