"""Results as text, as plots, and as tables for other programs."""
