"""The respondent's pages. A GET changes nothing; a POST is stored, then redirected."""
