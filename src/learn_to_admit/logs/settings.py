"""What the user says about a log and the system that wrote it."""

from typing import Annotated, Literal, Self
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from pydantic import AfterValidator, BeforeValidator, model_validator

from learn_to_admit.checked import Checked, Positive, real_number
from learn_to_admit.errors import InputError, unknown
from learn_to_admit.model.system import Servers, WaitingRoom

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


class Settings(Checked):
    """The keywords of `estimate`, which docs/logs.md explains."""

    servers: Servers
    waiting_room: WaitingRoom = 0
    cost: Positive | None = None
    reward: Positive | None = None
    confidence: Annotated[float, BeforeValidator(lambda x: real_number(x, 0.5, 0.999999))] = 0.95
    time_unit: Annotated[str, AfterValidator(_time_unit)] | None = None
    max_gap: Positive | None = None
    time_column: str = "time"
    occupancy_column: str = "occupancy"
    admitted_column: str = "admitted"
    date_column: str | None = None
    sheet: str | None = None
    encoding: Annotated[str, AfterValidator(_encoding)] | None = None
    decimal: Literal["point", "comma"] | None = None
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    time_zone: Annotated[str, AfterValidator(_time_zone)] | None = None

    @model_validator(mode="after")
    def _both_prices(self) -> Self:
        if (self.cost is None) != (self.reward is None):
            missing = "cost" if self.cost is None else "reward"
            raise InputError("is required, because a verdict weighs cost against reward", missing)
        return self

    @property
    def capacity(self) -> int:
        return self.servers + self.waiting_room

    @property
    def columns(self) -> dict[str, str]:
        """The heading of each column, by its role."""
        return {
            "time": self.time_column,
            "occupancy": self.occupancy_column,
            "admitted": self.admitted_column,
        }
