class InputError(ValueError):
    """Something that a user supplied is wrong. The message names the cause and the remedy."""


class TooFewAnswers(InputError):
    """The answers are valid, but too thin for the method to say anything yet."""
