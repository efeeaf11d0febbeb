"""Which column plays which role: as the user says, as a known tool writes, or as is usual."""

import re
from dataclasses import dataclass

from learn_to_admit.errors import InputError
from learn_to_admit.logs.notes import Notes, listed
from learn_to_admit.logs.settings import Settings
from learn_to_admit.logs.tables.headings import keys, plain, rank
from learn_to_admit.logs.tables.table import MISSING
from learn_to_admit.logs.tables.tools import Tool, tool_of
from learn_to_admit.logs.words import ANSWERS, EVENTS, with_users, word

MOMENTS = ("time", "start", "departure")
ENDINGS = ("departure", "service", "stay", "duration")
TAKEN_FOR = {"time": "arrival", "stay": "whole stay", "service": "service time", "id": "job's id"}
DATE = re.compile(r"(\d+([-/ ])\w+\2\d+|\d\d?\.\d\d?\.\d{4}|\d{4}\.\d\d?\.\d\d?)([ T]00:00(:00)?)?")
HOUR_ALONE = re.compile(r"\d\d?")
CLOCK = re.compile(r"\d\d?[:.]\d\d\b(?!\.\d{4})")


@dataclass(frozen=True)
class Top:
    """The header and the first rows below it, which show what each column holds."""

    header: list[str]
    rows: list[list[str]]

    def sample(self, position: int) -> list[str]:
        cells = (row[position].strip() for row in self.rows if position < len(row))
        return [cell for cell in cells if cell not in MISSING]

    def holds(self, position: int, pattern: re.Pattern[str], whole: bool = False) -> bool:
        cells = self.sample(position)
        return 2 * sum(map(bool, map(pattern.fullmatch if whole else pattern.match, cells))) > len(
            cells
        )

    def position(self, name: str, flag: str) -> int:
        """Of a column that is given by its heading, or by its number from 1."""
        found = [i for i, heading in enumerate(self.header) if plain(heading) == plain(name)]
        if len(found) > 1:
            raise InputError(f"several columns are headed {name!r}; give {flag} its number")
        if found:
            return found[0]
        if name.isdecimal() and len(name) < 9 and 1 <= int(name) <= len(self.header):
            return int(name) - 1
        raise InputError(
            f"{flag}: no column is headed {name!r} among {listed(self.header)}{self.garbled}"
        )

    @property
    def garbled(self) -> str:
        return "" if "".join(self.header).isascii() else "; --encoding mends wrong letters"


class Columns:
    """`positions` holds the column of each role."""

    def __init__(self, top: Top, settings: Settings) -> None:
        self.top, self.settings = top, settings
        named = settings.columns
        self.unwanted = {role for role, name in named.items() if name == "none"}
        self.positions = {
            role: top.position(name, f"--{role.replace('_', '-')}-column")
            for role, name in named.items()
            if role not in self.unwanted
        }
        self._check_distinct()
        self.named = set(self.positions.values())
        self.tool = self._take_tool()
        if not (self._take_occupancy() or self._take_jobs() or self._take_events()):
            raise self._refusal()
        self._take_dates()

    def announce(self, notes: Notes) -> None:
        """Say what was taken for what, unless the user or the heading has said it."""
        taken = {
            role: self.top.header[position]
            for role, position in self.positions.items()
            if not role.startswith("group")
        }
        if any(
            self.positions[role] not in self.named and plain(heading) not in (role, "admitted")
            for role, heading in taken.items()
        ) or self._has("stay", "service"):
            names = TAKEN_FOR | ({"time": "time"} if self._has("event") else {})
            parts = ", ".join(
                f"{heading!r:.50} as the {names.get(role, role.replace('_', ' '))}"
                for role, heading in taken.items()
            )
            notes.add(f"Read {f'{self.tool.name}, with ' if self.tool else ''}{parts}.")

    def _check_distinct(self) -> None:
        # A job may start as it arrives, and end on the same date.
        apart = {r: p for r, p in self.positions.items() if r not in ("start", "departure_date")}
        if len(set(apart.values())) < len(apart) or (
            self._has("start") and self.positions["start"] == apart.get("departure")
        ):
            raise InputError(f"{', '.join(self.positions)} must be different columns")

    def _has(self, *roles: str) -> bool:
        return any(role in self.positions for role in roles)

    def _take_tool(self) -> Tool | None:
        tool = tool_of(self.top.header)
        if tool is None or self._has("occupancy", "event"):
            return None
        headings = list(map(plain, self.top.header))
        if self._has(*ENDINGS) and "exit" in tool.columns:
            return None
        for role, heading in tool.columns.items():
            if heading in headings:
                self.positions.setdefault(role, headings.index(heading))
        return tool

    def _take_occupancy(self) -> bool:
        if self._has(*ENDINGS, "start", "event") and not self._has("occupancy"):
            return False
        before = dict(self.positions)
        if self._take("occupancy") and (self._take_exact("time") or self._take("time", True)):
            self._take("outcome")
            return True
        self.positions = before
        return False

    def _take_jobs(self) -> bool:
        if self._has("event", "occupancy"):
            return False
        before = dict(self.positions)
        if not (self._has("time") and self._has(*ENDINGS)):  # which would be the user's full word
            self._take("time", True)
            if not (self._has("wait") or self._take("start", True)) and not self._has(*ENDINGS):
                self._take("wait", True)
        if not self._has(*ENDINGS):
            if self._take("departure", True):
                _ = self._has("start", "wait") or self._take("service", True)
            else:
                _ = any(self._take(role, True) for role in ("service", "stay", "duration"))
        if not self._has("time", "start"):
            self._take_exact("time", "date")
        if not (self._has("time", "start") and self._has(*ENDINGS)):
            self.positions = before
            return False
        if self._has("duration"):
            self._settle_duration()
        self._take("outcome")
        return True

    def _settle_duration(self) -> None:
        """A duration runs from the start if the log has one, unless its heading says otherwise."""
        position = self.positions.pop("duration")
        usual = [r for r in ("service", "stay") if rank(self.top.header[position], r) is not None]
        role = usual[0] if usual else "service" if self._has("start", "wait") else "stay"
        self.positions["stay" if self._has("service") else role] = position

    def _take_events(self) -> bool:
        events = with_users(EVENTS, self.settings.means)
        for position in self._candidates("event"):
            if self.settings.means or any(word(c) in events for c in self.top.sample(position)):
                self.positions.setdefault("event", position)
        if not (self._has("event") and self._take("time", True) and self._take("id")):
            return False
        for number, position in enumerate(self._candidates("group")):
            self.positions[f"group {number}"] = position
        return True

    def _take_dates(self) -> None:
        """A clock may have a date of its own beside it, or share the row's."""
        first = "time" if self._has("time") else "start"
        for role in filter(self._has, MOMENTS):
            date_role, position = "date" if role == first else f"{role}_date", self.positions[role]
            pair = [i for i in self._free() if self._same_name(i, position)] + [position]
            dates = [i for i in pair if self.top.holds(i, DATE, whole=True)]
            if len(pair) == 2 and len(dates) == 1 and not self._has(date_role):
                self.positions[date_role] = dates[0]
                self.positions[role] = sum(pair) - dates[0]
        if not self._take("date") and self.top.holds(self.positions[first], CLOCK):
            dates = [i for i in self._free() if self.top.holds(i, DATE, whole=True)]
            if len(dates) == 1 and not re.search("(?i)birth|dob", self.top.header[dates[0]]):
                self.positions["date"] = dates[0]

    def _same_name(self, one: int, other: int) -> bool:
        """As "End Date" and "End Time" have."""
        return keys(self.top.header[one])[1] == keys(self.top.header[other])[1] != ""

    def _free(self) -> list[int]:
        return [i for i in range(len(self.top.header)) if i not in self.positions.values()]

    def _candidates(self, role: str) -> list[int]:
        ranks = {i: rank(self.top.header[i], role) for i in self._free()}
        return [i for _, i in sorted((r, i) for i, r in ranks.items() if r is not None)]

    def _take_exact(self, role: str, heading: str = "") -> bool:
        heading = heading or role
        if not self._has(role) and heading in (plain(self.top.header[i]) for i in self._free()):
            self.positions[role] = self.top.position(heading, f"--{role}-column")
        return self._has(role)

    def _take(self, role: str, is_time: bool = False) -> bool:
        if self._has(role) or role in self.unwanted:
            return self._has(role)
        found = [i for i in self._candidates(role) if not is_time or self._may_be_times(i, role)]
        if found:
            flag = f"--{'duration' if role == 'stay' else role}-column"
            self.positions[role] = self.top.position(self.top.header[found[0]], flag)
        return bool(found)

    def _may_be_times(self, position: int, role: str) -> bool:
        """Unlike an "admitted" or a "finished" that holds yes and no."""
        cells = self.top.sample(position)
        if role in MOMENTS and len(cells) > 2 and all(word(cell) in ANSWERS for cell in cells):
            return False
        is_dated = self._has("time") and self.top.holds(self.positions["time"], DATE)
        if role in MOMENTS and is_dated and self.top.holds(position, HOUR_ALONE, whole=True):
            return False
        return not cells or self.top.holds(position, re.compile(r".*\d"))

    def _refusal(self) -> InputError:
        header = self.top.header
        self._take("time", True)
        first = self.top.rows[0] if self.top.rows else []
        found = f"the headings are {listed(header)}{self.top.garbled}"
        if header == numbered(len(header)):
            found = f"there is no header, and the first row is {listed(first)}"
        if {"server", "queue", "system"} <= set(header):
            return InputError(
                "this is simmer's monitor of resources; give get_mon_arrivals instead"
            )
        lack = "when jobs left" if self._has("time") else "when jobs came and left"
        return InputError(
            f"no column was recognised that says {lack}; {found}. Name the columns, by heading or "
            f"number: try {self._guess()}. A log may instead have a --duration-column, an "
            "--occupancy-column, or an --id-column and an --event-column. Arrivals alone, or "
            "counts at fixed times, hold no service rate"
        )

    def _guess(self) -> str:
        """Flags that take the columns with clocks in them from left to right."""
        header, clock = self.top.header, re.compile(r"(.*[ T])?" + CLOCK.pattern)
        found = [i for i in range(len(header)) if self.top.holds(i, clock)]
        found = found or [self.positions[role] for role in MOMENTS if self._has(role)]
        names = [str(i + 1) if header == numbered(len(header)) else repr(header[i]) for i in found]
        roles = MOMENTS if len(names) > 2 else ("time", "departure")
        pairs = zip(roles, [*names, "COLUMN", "COLUMN"], strict=False)
        return " ".join(f"--{role}-column {name}" for role, name in pairs)


def numbered(width: int) -> list[str]:
    """The header of a file that has none."""
    return [f"column {number}" for number in range(1, width + 1)]
