"""From readings to a clean curve, and its rough shape."""
