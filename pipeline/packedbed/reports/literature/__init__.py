"""Later correlations by other authors, and how they do on our data."""
