"""Why work is late, what would mend that, and when new work could be done."""
