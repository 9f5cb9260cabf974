"""Every Redis key and script, and the settings and metrics that the API and the workers share."""
