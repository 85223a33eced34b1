"""Benchmarks. Each prints ratios measured in one run; `make bench` runs them all."""
