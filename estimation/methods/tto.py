"""The time trade-off: a utility is the share of time in full health that is as good."""

from estimation.method import Method
from estimation.ratings import fit_trade_off

METHOD = Method("tto", "Time trade-offs", ("ratings",), fit_trade_off, tasks=("tto",))
