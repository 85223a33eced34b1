"""Releases: write, version, read, fetch, verify, compare and export them."""
