"""The searches that can prove a schedule optimal."""
