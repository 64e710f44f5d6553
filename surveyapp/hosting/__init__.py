"""Running the application: the web server, migration on start and the demo."""
