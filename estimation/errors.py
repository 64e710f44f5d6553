class InputError(ValueError):
    """Something that a user supplied is wrong. The message names the cause and the remedy."""


class TooFewAnswers(InputError):
    """The answers are valid, but too thin for the method to say anything yet."""


class FitFailed(ArithmeticError):
    """A model has no solution on these answers. In a bootstrap, it costs one replicate."""
