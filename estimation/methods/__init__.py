"""The ways from answers to weights. To add one, write its module and list it here."""

from estimation.method import Method
from estimation.methods import loess, phe, scores

METHODS: dict[str, Method] = {
    method.name: method for method in (scores.METHOD, loess.METHOD, phe.METHOD)
}
