"""Plans, schedules and calendars as values, and what makes a plan impossible."""
