"""From measured rows to estimates, their covariance and their diagnostics."""
