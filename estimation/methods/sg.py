"""Ock 2016, model 4: a utility is the chance of full health at which a gamble is as good."""

from estimation.method import Method
from estimation.ratings import fit_trade_off

METHOD = Method("sg", "Standard gambles", ("ratings",), fit_trade_off, tasks=("sg",))
