"""The saved state of a dispatcher. Every later release must open every earlier version."""

import hashlib
import json
from typing import Annotated, Any, NoReturn

from pydantic import BeforeValidator

from learn_to_admit.checked import Between, Checked, Seed, real_number
from learn_to_admit.errors import InputError
from learn_to_admit.model.system import System
from learn_to_admit.policies.contract import FOREVER

FORMAT, VERSION = "learn-to-admit dispatcher", 1
LATEST_TIME = 1e20  # room for nanoseconds since 1970, and far from overflowing a likelihood

Time = Annotated[float, BeforeValidator(lambda time: real_number(time, -LATEST_TIME, LATEST_TIME))]


class State(Checked):
    system: System
    policy: str
    options: dict[str, Any]
    seed: Seed
    arrivals: Annotated[int, Between(0, FOREVER)]
    time: Time  # of the last arrival
    occupancy: Annotated[int, Between(0, FOREVER)]  # just after the last decision
    attributes: dict[str, Any]

    def to_json(self) -> str:
        document = {"format": FORMAT, "version": VERSION} | self.model_dump()
        document["checksum"] = _checksum(document)
        return json.dumps(document, indent=2, allow_nan=False) + "\n"


def parse_state(text: str | bytes) -> State:
    try:
        document = json.loads(text, parse_constant=_refuse)
    except (ValueError, RecursionError) as error:
        raise InputError(f"not a saved dispatcher, or a damaged one: {error}") from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(f'not a saved dispatcher: it lacks "format": "{FORMAT}"')
    version = document.get("version")
    if isinstance(version, int) and version > VERSION:
        raise InputError(
            f"the state has version {version}, and this release reads up to {VERSION}; "
            "upgrade learn-to-admit"
        )
    if document.pop("checksum", None) != _checksum(document):
        raise InputError("the state was damaged or edited: its checksum does not match")
    return State(**{key: document[key] for key in document.keys() - {"format", "version"}})


def _checksum(document: dict[str, Any]) -> str:
    """Of the values and not their spelling, since a database may sort keys or write 1.0 as 1."""

    def number(text: str) -> float:
        return float(text) + 0.0  # which makes −0 into 0

    values = json.loads(json.dumps(document), parse_int=number, parse_float=number)
    return hashlib.sha256(json.dumps(values, sort_keys=True).encode()).hexdigest()[:16]


def _refuse(constant: str) -> NoReturn:
    raise ValueError(f"{constant} is not JSON")
