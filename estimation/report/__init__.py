"""The HTML report, and its sections and figures for the dashboard. Drawing loads matplotlib."""
