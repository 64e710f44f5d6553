"""Respondents: entry, allocation, questions and answers."""
