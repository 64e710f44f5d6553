"""Fits that allow for respondents who do not attend to the question."""
