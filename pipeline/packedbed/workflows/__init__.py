"""What users do with a release: audit it, refit and predict, correct a design."""
