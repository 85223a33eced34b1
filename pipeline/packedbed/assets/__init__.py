"""The Dagster asset graph: thin wrappers over the plain functions of the floors below."""
