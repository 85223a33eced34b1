"""From a file to readings: which columns, which clock, which time zero."""
