"""Drives the real service through faults, then checks what it promised. Run it with `python -m tests.chaos`."""
