"""The ways from answers to weights. To add one, write its module and list it here."""

from estimation.method import Method
from estimation.methods import endpoints, eq5d, hybrid, loess, panel, phe, scores, sg, tto, vas

METHODS: dict[str, Method] = {
    module.METHOD.name: module.METHOD
    for module in (scores, loess, phe, endpoints, hybrid, vas, sg, tto, eq5d, panel)
}
