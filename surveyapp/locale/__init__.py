"""The shipped translations of respondents' pages."""
