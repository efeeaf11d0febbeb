"""What a reader is told: notes, and lengths of time and sums of money as a person says them."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import islice, pairwise

from learn_to_admit.logs.settings import SECONDS

PARTS = {"d": 86_400, "h": 3600, "min": 60, "s": 1}
FRACTIONS = {"s": 1, "ms": 1e-3, "µs": 1e-6, "ns": 1e-9}


@dataclass
class Notes:
    all: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)  # the notes that withhold the verdict

    def add(self, text: str, *, doubt: bool = False) -> None:
        self.all.append(text)
        if doubt:
            self.doubts.append(text)


def listed(names: Iterable[str], most: int = 40) -> str:
    shown = [f"{name!r:.50}" for name in islice(names, most + 1)]
    return ", ".join(shown[:most]) + (", …" if shown[most:] else "")


def roles_in_words(columns: Mapping[str, str | None]) -> str:
    used = ", ".join(f"{heading!r:.50} as {role}" for heading, role in columns.items() if role)
    unused = [heading for heading, role in columns.items() if role is None]
    return f"{used}; not used: {listed(unused) or 'none'}"


def rule_in_words(limit: float) -> str:
    plainer = {0: "admit no job", 1: "admit a job only when the system is empty"}
    if limit == math.inf:
        return "admit every job"
    return plainer.get(
        int(limit), f"admit a job only while fewer than {limit:,.0f} are in the system"
    )


def spoken(length: float, unit: str | None) -> str:
    """Such as "3 min 40 s"."""
    if length == 0:
        return "0"
    if unit is None or not math.isfinite(length):
        return f"{_rounded(length)} {unit or 'time unit'}s"
    seconds = length * SECONDS[unit]
    for (large, large_size), (small, small_size) in pairwise(PARTS.items()):
        many, rest = divmod(round(seconds / small_size), large_size // small_size)
        if many:
            return f"{many:,} {large} {rest} {small}" if rest else f"{many:,} {large}"
    name = next((name for name, size in FRACTIONS.items() if seconds >= 0.9995 * size), "ns")
    return f"{seconds / FRACTIONS[name]:.3g} {name}"


def money(amount: float) -> str:
    return _rounded(amount + 0.0)  # which is never −0


def _rounded(number: float) -> str:
    """To four figures, or to whole units if that is finer."""
    return f"{number:,.0f}" if abs(number) >= 999.95 else f"{number:.4g}"


def limit_name(limit: float, servers: int | None = None) -> str:
    name = "no limit" if limit == math.inf else f"limit {limit:,.0f}"
    return name if servers is None else f"{name} on {servers:,} server(s)"
