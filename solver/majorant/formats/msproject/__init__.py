"""MS Project's XML, in and out."""
