"""What the user says about a log and the system that wrote it."""

from collections.abc import Mapping
from typing import Annotated, Literal, Self, get_args
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from learn_to_admit.checked import LARGEST, Checked, Positive, Seed, real_number
from learn_to_admit.errors import InputError, unknown
from learn_to_admit.model.system import Servers
from learn_to_admit.model.unlimited import any_waiting_room

SECONDS = {
    "nanosecond": 1e-9,
    "microsecond": 1e-6,
    "millisecond": 0.001,
    "second": 1,
    "minute": 60,
    "hour": 3600,
    "day": 86_400,
    "week": 604_800,
}
SHORT_UNITS = dict(zip(("ns", "us", "ms", "s", "min", "h", "d", "w"), SECONDS, strict=True))

Meaning = Literal[
    "arrival", "start", "departure",
    "served", "blocked", "abandoned", "cancelled", "interrupted", "unfinished",
]  # fmt: skip


def _time_unit(text: str) -> str:
    name = SHORT_UNITS.get(text.lower(), text.lower().removesuffix("s"))
    if name not in SECONDS:
        raise InputError(unknown("time unit", text, SECONDS))
    return name


def _time_zone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise InputError(f"unknown time zone {name!r}; give one like Europe/Zurich") from None
    return name


def _encoding(name: str) -> str:
    try:
        "".encode(name)
    except (LookupError, ValueError):
        raise InputError(f"unknown encoding {name!r}; give one like cp1251") from None
    return name


def _pairs(given: object) -> list[tuple[str, str]]:
    """From KEY=VALUE, a list of those, or a dict whose values may be lists."""
    if isinstance(given, Mapping):
        return [(str(key), str(one)) for key, value in given.items() for one in _each(value)]
    parts = [str(text).partition("=") for text in _each(given)]
    for key, equals, _ in parts:
        if not equals:
            raise InputError(f"must be two things with = between them, not {key!r}")
    return [(key.strip(), value.strip()) for key, _, value in parts]


def _each(given: object) -> list[object]:
    return list(given) if isinstance(given, list | tuple | set) else [given]


def _meanings(given: object) -> dict[str, str]:
    for _, meaning in (pairs := _pairs(given)):
        if meaning not in get_args(Meaning):
            raise InputError(unknown("meaning", meaning, get_args(Meaning)))
    return dict(pairs)


Unit = Annotated[str, AfterValidator(_time_unit)]
Amount = Annotated[float, BeforeValidator(lambda value: real_number(value, 0, LARGEST))]


class Settings(Checked):
    """The keywords that `estimate` and `replay` share, which docs/logs.md explains."""

    servers: Servers
    waiting_room: Annotated[float, BeforeValidator(any_waiting_room)] | None = None
    cost: Positive | None = None
    reward: Positive | None = None
    block_cost: Amount = 0.0
    server_cost: Amount = 0.0
    confidence: Annotated[float, BeforeValidator(lambda x: real_number(x, 0.5, 0.999999))] = 0.95
    time_unit: Unit | None = None
    max_gap: Positive | None = None
    seed: Seed = 1

    time_column: str | None = None
    start_column: str | None = None
    departure_column: str | None = None
    duration_column: str | None = None
    service_column: str | None = None
    wait_column: str | None = None
    occupancy_column: str | None = None
    admitted_column: str | None = None
    outcome_column: str | None = None
    id_column: str | None = None
    event_column: str | None = None
    date_column: str | None = None
    departure_date_column: str | None = None

    where: Annotated[list[tuple[str, str]], BeforeValidator(_pairs)] = Field(default=[])
    means: Annotated[dict[str, Meaning], BeforeValidator(_meanings)] = Field(default={})
    skip_bad_rows: bool = False
    repeated_rows: Literal["keep", "drop"] | None = None
    occupancy_counts: Literal["found", "itself", "waiting"] | None = None
    blocked_arrivals: Literal["logged", "unlogged"] | None = None

    sheet: str | None = None
    encoding: Annotated[str, AfterValidator(_encoding)] | None = None
    decimal: Literal["point", "comma"] | None = None
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    time_zone: Annotated[str, AfterValidator(_time_zone)] | None = None
    time_format: Literal["clock", "date", "number"] | None = None
    duration_unit: Unit | None = None

    @model_validator(mode="after")
    def _both_prices(self) -> Self:
        is_priced = self.cost or self.reward or self.block_cost or self.server_cost
        if is_priced and not (self.cost and self.reward):
            missing = "cost" if self.cost is None else "reward"
            raise InputError("is required, because a verdict weighs cost against reward", missing)
        return self

    @property
    def capacity(self) -> float:
        return self.servers + (self.waiting_room or 0)

    @property
    def admission_value(self) -> float:
        """The reward of a job that is admitted and served, and the penalty that this avoids."""
        assert self.reward
        return self.reward + self.block_cost

    @property
    def columns(self) -> dict[str, str]:
        """The columns that the user named, by role. `admitted` is the outcome's other name."""
        return {
            name.removesuffix("_column").replace("admitted", "outcome"): heading
            for name, heading in self
            if name.endswith("_column") and heading is not None
        }
