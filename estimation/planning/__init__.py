"""Simulating whole studies, to see how many respondents a design needs."""
