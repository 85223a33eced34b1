"""Judge a fit: whether it has an answer, what is doubtful, and what would fit better."""
