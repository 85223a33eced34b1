"""What all assets share: running as a step, storage, lineage, and what the UI shows."""
