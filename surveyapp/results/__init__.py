"""Fits, imports and exports: the one bridge between the database and `estimation`."""
