"""Which column plays which role: as the user says, as a known tool writes, or as is usual."""

import re

from learn_to_admit.errors import InputError
from learn_to_admit.logs.settings import Settings
from learn_to_admit.logs.tables.headings import CLOCK, DATE, HOUR_ALONE, Top, keys, plain, rank
from learn_to_admit.logs.tables.tools import Tool, tool_of
from learn_to_admit.logs.words import ANSWERS, EVENTS, with_users, word

MOMENTS = ("time", "start", "departure")
LENGTHS = ("wait", "service", "stay")
ENDINGS = ("departure", "service", "stay", "duration")
PLAINLY_ARRIVALS = re.compile(r"(?i)arrival|submit\b|time")  # unlike "arrived" or "admit"
SHOWN_AS = {"time": "arrival", "group": "queue"}


class UnrecognisedColumnsError(InputError):
    """`arrival` is the position of that column, if it alone was recognised."""

    def __init__(self, top: Top, arrival: int | None) -> None:
        lack = "when jobs came and left" if arrival is None else "when jobs left"
        super().__init__(f"no column was recognised that says {lack}")
        self.top, self.arrival = top, arrival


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
        self.tool = self._take_tool()
        if not (self._take_occupancy() or self._take_jobs() or self._take_events()):
            self._take_times("time")
            raise UnrecognisedColumnsError(top, self.positions.get("time"))
        self._take_dates()

    def needed(self) -> dict[str, int]:
        """With the columns that pick the rows."""
        return self.positions | {
            f"where {name}": self.top.position(name.removesuffix("!"), "--where")
            for name, _ in self.settings.where
        }

    def roles(self) -> dict[str, str | None]:
        """Of every column in turn, as a user is told them."""
        names = SHOWN_AS | ({"time": "time"} if self._has("event") else {})
        roles = {position: role.split()[0] for role, position in reversed(self.needed().items())}
        shown: dict[str, str | None] = {}
        for position, heading in enumerate(self.top.header):
            if not heading or heading in shown:
                heading = f"{heading} (column {position + 1})".strip()
            role = roles.get(position)
            shown[heading] = role and names.get(role, role)
        return shown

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
        tool = tool_of(self.top)
        if tool is None or self._has("occupancy", "event"):
            return None
        headings = list(map(plain, self.top.header))
        usual = dict(tool.columns)
        if self._has(*ENDINGS) and "service" not in usual:  # the user's ending replaces the tool's
            usual.pop("departure", None)
        for role, heading in usual.items():
            if heading in headings and role not in self.unwanted:
                self.positions.setdefault(role, headings.index(heading))
        return tool

    def _take_occupancy(self) -> bool:
        if self._has(*ENDINGS, "start", "event") and not self._has("occupancy"):
            return False
        before = dict(self.positions)
        if self._take("occupancy") and (self._take_exact("time") or self._take_times("time")):
            self._take("outcome")
            return True
        self.positions = before
        return False

    def _take_jobs(self) -> bool:
        if self._has("event", "occupancy"):
            return False
        before = dict(self.positions)
        # A user who names the arrival and an ending has said all that there is to read.
        if not (self._has("time") and self._has(*ENDINGS)):
            self._take_times("time")
            has_start = self._has("wait") or self._take_times("start")
            if not has_start and not self._has(*ENDINGS):
                self._take_times("wait")
        if not self._has(*ENDINGS):
            self._take_ending()
        if not (self._has("time", "start") or self._take_times("start") or self._ends_by_clock()):
            self._take_exact("time", "date")
        if not (self._has("time", "start") and self._has(*ENDINGS)):
            self.positions = before
            return False
        if self._has("duration"):
            self._settle_duration()
        self._take("outcome")
        if "interrupted" in self.settings.means.values():  # so that a job's rows can be joined
            self._take("id")
        return True

    def _ends_by_clock(self) -> bool:
        """Then a date alone is the day of the job, and not its arrival."""
        return self._has("departure") and self.top.holds(self.positions["departure"], CLOCK)

    def _take_ending(self) -> None:
        if self._take_times("departure"):
            if not self._has("start", "wait"):
                self._take_times("service")
            return
        for role in ("service", "stay", "duration"):
            if self._take_times(role):
                return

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
        if not (self._has("event") and self._take_times("time") and self._take("id")):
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

    def _take_times(self, role: str) -> bool:
        return self._take(role, is_time=True)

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
        are_answers = len(cells) > 2 and all(word(cell) in ANSWERS for cell in cells)
        # But a batch of jobs may all arrive at time 0.
        is_batch = role == "time" and PLAINLY_ARRIVALS.search(self.top.header[position])
        if role in MOMENTS and are_answers and not is_batch:
            return False
        is_dated = self._has("time") and self.top.holds(self.positions["time"], DATE)
        if role in MOMENTS and is_dated and self.top.holds(position, HOUR_ALONE, whole=True):
            return False
        return not cells or self.top.holds(position, re.compile(r".*\d"))
