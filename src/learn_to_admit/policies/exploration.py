"""The paper's exploration functions f: the policy explores with probability 1/f(α)."""

import math

from learn_to_admit.errors import InputError, unknown

FUNCTIONS = ("polynomial", "fixed-epsilon", "decaying-epsilon", "exponential")
POLYNOMIAL, FIXED_EPSILON, DECAYING_EPSILON, EXPONENTIAL = range(len(FUNCTIONS))
DEFAULT_EXPLORATION = "fixed-epsilon:0.4"


class Exploration:
    """`polynomial:p`, `fixed-epsilon:ε`, `decaying-epsilon:ε` or `exponential`."""

    def __init__(self, text: str) -> None:
        name, _, number = text.partition(":")
        if name not in FUNCTIONS:
            raise InputError(unknown("exploration function", name, FUNCTIONS))
        self.kind = FUNCTIONS.index(name)
        self.parameter = 0.0
        if self.kind == EXPONENTIAL:
            if number:
                raise InputError(f"'exponential' takes no number, but got {text!r}")
            return
        symbol, ceiling = ("the power p", 1000) if self.kind == POLYNOMIAL else ("epsilon", 1)
        try:
            self.parameter = float(number)
        except ValueError:
            raise InputError(f"{text!r} needs {symbol} after a colon, as in {name}:0.4") from None
        if not 0 < self.parameter < ceiling:
            raise InputError(f"{symbol} must lie strictly between 0 and {ceiling}, not {number}")

    def log_f(self, n: int) -> float:
        """ln f(n), because f itself soon overflows."""
        if self.kind == POLYNOMIAL:
            return self.parameter * math.log(max(n, 1))
        epsilon = self.parameter
        if self.kind == DECAYING_EPSILON:
            epsilon /= math.sqrt(1 + math.log(n + 1))
        return math.pow(float(n), 1 - epsilon)
