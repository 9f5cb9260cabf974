"""Measurements of Majorant, each beside a peer where there is one. See `python -m benchmarks --help`."""
