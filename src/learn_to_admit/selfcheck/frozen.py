"""The frozen copy of the figures' tables: making it, and recording what made it."""

import hashlib
import json
import platform
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Literal

from learn_to_admit.checked import Checked
from learn_to_admit.errors import InputError, blame
from learn_to_admit.experiments.description import BuiltFigure
from learn_to_admit.files import write_bytes, write_text

MANIFEST = "manifest.json"
REFRESH = "if that is intended, run `snakemake audit/freeze`"


class Manifest(Checked):
    format: Literal[1] = 1
    platform: dict[str, str]
    settings: dict[str, dict[str, int]]  # by figure
    sha256: dict[str, str]  # by figure

    @classmethod
    def read(cls, files: Mapping[str, Path]) -> "Manifest":
        with blame(MANIFEST):
            if MANIFEST not in files:
                raise InputError("is missing")
            try:
                return cls(**json.loads(files[MANIFEST].read_bytes()))
            except (json.JSONDecodeError, UnicodeError, TypeError):
                raise InputError("is not a JSON object") from None


def freeze(figures: Mapping[str, BuiltFigure], folder: Path) -> None:
    for key, figure in figures.items():
        write_bytes(folder / f"{key}.csv", figure.table.read_bytes())
    for stale in (path for path in folder.glob("*.csv") if path.stem not in figures):
        stale.unlink()
    manifest = Manifest(
        platform=this_platform(),
        settings={key: settings_of(figure) for key, figure in figures.items()},
        sha256={key: digest(figure.table) for key, figure in figures.items()},
    )
    write_text(folder / MANIFEST, manifest.model_dump_json(indent=2) + "\n")


def settings_of(figure: BuiltFigure) -> dict[str, int]:
    return figure.description.settings.model_dump(include={"runs", "horizon", "seed"})


def digest(path: Path) -> str:
    """Of the text, so that a checkout with other line ends has the same."""
    return hashlib.sha256(path.read_text("utf-8", "replace").encode()).hexdigest()


def this_platform() -> dict[str, str]:
    """Whatever can change the last bit of an exponential or a sum."""
    from llvmlite.binding import get_host_cpu_name

    return {
        "system": f"{platform.system()} {platform.machine()}",
        "processor": get_host_cpu_name(),
        "libc": " ".join(platform.libc_ver()),
        "python": platform.python_version(),
    } | {name: version(name) for name in ("llvmlite", "numba", "numpy", "scipy")}
