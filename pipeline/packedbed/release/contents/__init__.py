"""What a release holds: its files, its notices, its version, and how two releases differ."""
