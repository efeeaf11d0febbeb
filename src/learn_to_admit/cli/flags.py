"""Flags that several commands share. They arrive as text, and the models check them."""

from typing import Annotated, Any

import typer


def flag(help: str, metavar: str = "NUMBER") -> Any:
    return typer.Option(help=help, metavar=metavar, show_default=False)


def given(**values: Any) -> dict[str, Any]:
    """Keep the flags that were typed, so that every default stands in its model alone."""
    return {name: value for name, value in values.items() if value is not None}


Servers = Annotated[str | None, flag("Servers, k. [default: 5]")]
WaitingRoom = Annotated[str | None, flag("Waiting places, N. [default: 0]")]
ArrivalRate = Annotated[str | None, flag("Arrival rate, λ. [default: 5]")]
Cost = Annotated[str | None, flag("Cost per job and unit time, c. [default: 1.3]")]
Reward = Annotated[str | None, flag("Reward per admitted job, R. [default: 1]")]
Runs = Annotated[str | None, flag("Runs a curve. [default: 2500]")]
Horizon = Annotated[str | None, flag("Arrivals a run. [default: 1e6]")]
Seed = Annotated[str | None, flag("Seed of the random numbers. [default: 1]")]
Band = Annotated[str | None, flag("What the shading shows. [default: sem]", "sem|std")]
Jobs = Annotated[int | None, typer.Option(min=1, max=1024, help="Cores to use. [default: all]")]
AllowLong = Annotated[bool, typer.Option("--allow-long", help="Insist on work that takes days.")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]
