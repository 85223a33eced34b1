"""A user's own measurements: their columns, their Pe's diameter, and their rows."""
