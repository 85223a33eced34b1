"""A model fitted again: to other rows or to a user's own, and in other forms."""
