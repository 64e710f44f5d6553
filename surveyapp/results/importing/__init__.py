"""Adding answers from files to a study."""
