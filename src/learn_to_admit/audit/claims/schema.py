"""The files under workflow/audit/, as they are written. docs/audit.md describes each key."""

from fractions import Fraction
from pathlib import Path
from typing import Annotated, Literal, TypeVar

from pydantic import BeforeValidator, Field

from learn_to_admit.checked import Between, Checked, Positive
from learn_to_admit.errors import blame
from learn_to_admit.experiments.yaml_file import read_yaml

Range = tuple[float, float]
Decade = Annotated[int, Between(1, 10**18)]  # a number of arrivals, as its power of ten
Window = Annotated[
    tuple[Decade, ...], BeforeValidator(lambda at: at if isinstance(at, list | tuple) else [at])
]


class Trial(Checked):
    """A measure of each curve in each window. With nothing to `expect`, it is only reported."""

    measure: str
    curves: Annotated[list[str], Field(min_length=1)]
    against: str | None = None  # the curve to divide by, or "previous"
    at: list[Window] = Field(default=[()], min_length=1)
    power: Annotated[str, Field(pattern=r"^[1-9]\d*(/[1-9]\d*)?$")] = "1"  # of ln n
    plain: bool = False  # the figure's own runs, in place of the true mean
    expect: Range | str | None = None

    @property
    def exponent(self) -> float:
        return float(Fraction(self.power))

    def names(self) -> list[str]:
        return [name for names in self.comparisons() for name in names]

    def comparisons(self) -> list[tuple[str, ...]]:
        """Each curve, followed by the one that it is held against, if any."""
        if self.against == "previous":
            return list(zip(self.curves[1:], self.curves, strict=False))
        return [(name, self.against) if self.against else (name,) for name in self.curves]


class Claim(Checked):
    id: Annotated[str, Field(pattern=r"^[a-z0-9-]+$")]
    source: str
    claim: str
    asymptotic: bool = False
    left_open: str = ""
    note: str = ""
    revised: str = ""  # how its tests were changed after their first results were seen
    picture: Literal["", "rates", "logarithm"] = ""
    tests: Annotated[list[Trial], Field(min_length=1)]


class ClaimsFile(Checked):
    format: Literal[1]
    claims: list[Claim]


class Variant(Checked):
    like: str
    service_rates: list[Positive]
    exploration: str | None = None
    sample_every: Positive | None = None


class StudyFile(Checked):
    format: Literal[1]
    runs_above: Annotated[int, Between(1, 1000)]
    runs_below: Annotated[int, Between(1, 1000)]
    reach: Annotated[int, Between(1, 10**18)]
    words: dict[str, Range]
    variants: dict[str, Variant]
    against_rate: str
    against_calculation: list[str]


File = TypeVar("File", bound=Checked)


def read(kind: type[File], path: Path) -> File:
    with blame(str(path)):
        return kind(**read_yaml(path))
