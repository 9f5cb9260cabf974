"""The `majorant` command."""
