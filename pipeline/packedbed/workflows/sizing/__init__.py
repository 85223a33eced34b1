"""The problem that `design` solves, and the mixing that it allows for."""
