"""From a packing and its flows to each phase's mixing length, for `estimate` and `design`."""
