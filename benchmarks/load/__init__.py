"""Simulated respondents on real pages, against servers that the benchmark starts on loopback."""
