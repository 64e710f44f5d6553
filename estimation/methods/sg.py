"""Ock 2016, model 4: a utility is the chance of full health at which a gamble is as good."""

from estimation.korea.ratings import fit_trade_off
from estimation.method import Method

METHOD = Method("sg", "Standard gambles", ("ratings",), fit_trade_off, tasks=("sg",))
