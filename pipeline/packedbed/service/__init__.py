"""Running unattended: Dagster's processes, their home folder, and how things stand."""
