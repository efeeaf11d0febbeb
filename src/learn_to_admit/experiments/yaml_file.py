"""A YAML file as a dictionary, or a plain account of why it is not one."""

from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.composer import ComposerError
from ruamel.yaml.constructor import SafeConstructor
from ruamel.yaml.error import YAMLError
from ruamel.yaml.reader import ReaderError

from learn_to_admit.errors import InputError

LARGEST_FILE = 200_000  # bytes


class _PlainValues(SafeConstructor):
    """No key takes a date, so a label that looks like one stays text. So does every key."""

    def construct_mapping(self, node: Any, deep: bool = False) -> dict[str, Any]:
        return {str(key): value for key, value in super().construct_mapping(node, deep).items()}


_PlainValues.add_constructor("tag:yaml.org,2002:timestamp", SafeConstructor.construct_yaml_str)


def read_yaml(path: Path) -> dict[str, Any]:
    yaml = YAML(typ="safe", pure=True)
    yaml.Constructor = _PlainValues
    try:
        with path.open("rb") as file:
            raw = file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    if len(raw) > LARGEST_FILE:
        raise InputError(f"is larger than the limit of {LARGEST_FILE:,} bytes")
    try:
        content = yaml.load(raw)
    except ReaderError:
        raise InputError("is not plain text in UTF-8 or UTF-16") from None
    except (YAMLError, RecursionError, ValueError, TypeError) as error:
        mark = getattr(error, "problem_mark", None)
        problem = getattr(error, "problem", None) or str(error).partition("\n")[0]
        if isinstance(error, ComposerError) and error.context:
            problem = f"{error.context}, {problem}"
        line = f"line {mark.line + 1}: " if mark else ""
        raise InputError(f"{line}is not valid YAML: {problem}") from None
    if not isinstance(content, dict):
        raise InputError("must be a block of keys and values, starting with 'format: 1'")
    return content
