"""Correlations: how one is declared, its least-squares fit, and the fitted model."""
