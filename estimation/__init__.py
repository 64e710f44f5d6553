"""The statistics: answer tables in, weights out. Nothing here needs a database."""
