"""Primavera P6's files: XER in and out, and its XML in."""
