"""Personal links: making them, listing them, and sending them by email."""
