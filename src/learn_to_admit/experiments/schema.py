"""The experiment file's format, as it is written. docs/experiments.md describes each key."""

import json
from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import Field, TypeAdapter, WithJsonSchema, WrapValidator, create_model

from learn_to_admit.checked import Checked
from learn_to_admit.errors import InputError
from learn_to_admit.experiments.settings import Horizon, RunCount, Settings
from learn_to_admit.simulation.curve import Curve

FORMAT = 1
MOST_POINTS, MOST_CURVES, MOST_PANELS = 200, 12, 8

PlotKind = Literal[
    "arrivals",
    "service-rate",
    "sweep",
    "trade-off",
    "lower-bound",
    "looks",
    "wrong-range",
    "wrong-share",
]
Label = Annotated[str, Field(min_length=1, max_length=200)]


def _one_or_more(item: Any) -> Any:
    adapter = TypeAdapter(item)
    one = adapter.json_schema()

    def as_list(value: Any, check_list: Callable[[Any], Any]) -> Any:
        return check_list(value) if isinstance(value, list) else [adapter.validate_python(value)]

    return Annotated[
        list[item],
        Field(min_length=1, max_length=MOST_POINTS),
        WrapValidator(as_list),
        WithJsonSchema({"anyOf": [one, {"type": "array", "items": one}]}),
    ]


class _NoSettings(Checked):
    def __init__(self, /, **values: Any) -> None:
        for key in Settings.model_fields.keys() - Curve.model_fields.keys():
            if key in values:
                raise InputError("belongs under 'settings', at the top of the file", key)
        super().__init__(**values)

    def given(self) -> dict[str, Any]:
        return {key: value for key, value in self if key in self.model_fields_set}


if TYPE_CHECKING:
    CurveKeys = _NoSettings
else:
    # A curve's own keys. Each is optional, since `defaults` may give it, and each may be a list.
    CurveKeys = create_model(
        "CurveKeys",
        __base__=_NoSettings,
        **{
            name: (_one_or_more(key.rebuild_annotation()), None)
            for name, key in Curve.model_fields.items()
        }
        | {"options": (dict[str, _one_or_more(bool | int | float | str)], None)},
    )


class CurveEntry(CurveKeys):
    label: Label | None = None
    max_runs: RunCount | None = None
    max_horizon: Horizon | None = None


class PanelEntry(Checked):
    title: Label | None = None
    xlabel: Label | None = None
    ylabel: Label | None = None
    plot: PlotKind = "arrivals"
    reference: Literal["lai-robbins", "guarantee"] | None = None
    defaults: CurveKeys = CurveKeys()
    curves: Annotated[list[CurveEntry], Field(min_length=1, max_length=MOST_CURVES)]


class ExperimentFile(Checked):
    """An experiment for learn-to-admit: panels of regret curves."""

    format: Annotated[int, WithJsonSchema({"const": FORMAT})]
    title: Label | None = None
    caption: str = ""
    math: bool = False
    settings: Settings = Settings()
    defaults: CurveKeys = CurveKeys()
    panels: Annotated[list[PanelEntry], Field(min_length=1, max_length=MOST_PANELS)]

    def __init__(self, /, **values: Any) -> None:
        # First of all, because a later format may well have keys that this one lacks.
        if str(values.get("format")) != str(FORMAT):
            found = (
                "is required" if "format" not in values else "is not one that this release reads"
            )
            raise InputError(f"{found}; this release reads 'format: {FORMAT}'", "format")
        super().__init__(**values)


def json_schema() -> str:
    def without_defaults(node: dict[str, Any]) -> dict[str, Any]:
        return {key: value for key, value in node.items() if key != "default"}

    schema = json.loads(
        json.dumps(ExperimentFile.model_json_schema()), object_hook=without_defaults
    )
    dialect = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    return json.dumps(dialect | schema, indent=2, ensure_ascii=False) + "\n"
