"""Running the service's processes on one machine."""
