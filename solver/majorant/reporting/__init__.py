"""What a user reads beside the times: floats, reasons, warnings, changes, and the table method."""
