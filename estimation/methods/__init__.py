"""The ways from answers to weights. To add one, write its module and list it here."""

from estimation.methods import loess, phe, scores
from estimation.methods.base import Method

METHODS: dict[str, Method] = {
    method.name: method for method in (scores.METHOD, loess.METHOD, phe.METHOD)
}
