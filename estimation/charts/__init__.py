"""Charts for the dashboard and reports. Matplotlib is slow to load: import these where used."""
