"""What a reader of the estimate must be told, lest the number mislead."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice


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
