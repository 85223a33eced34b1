"""Output folders on disk and on static hosts."""
