"""The time trade-off: a utility is the share of time in full health that is as good."""

from estimation.korea.ratings import fit_trade_off
from estimation.method import Method

METHOD = Method("tto", "Time trade-offs", ("ratings",), fit_trade_off, tasks=("tto",))
