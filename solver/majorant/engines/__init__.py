"""The searches: integers in, start times out. Nothing here knows of dates, names or JSON."""
