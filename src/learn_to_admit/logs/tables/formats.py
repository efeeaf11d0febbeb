"""Files that are neither text nor workbooks: those that pandas reads for us, and those we name."""

import io
import json
import re
from collections.abc import Callable
from itertools import islice
from typing import TYPE_CHECKING

from learn_to_admit.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

PARQUET = b"PAR1"
JSON = re.compile(r'\s*(\[\s*)?\{\s*"')
JSON_BATCH = 50_000  # rows that are held as dicts at a time

SAVE = "and save the table with to_csv"
OTHERS = {  # by how each begins
    rb"(?s)(\xef\xbb\xbf)?\s*(<.*?)?<log[\s>]": (
        "an XES event log",
        f"read it with pm4py.read_xes, {SAVE}",
    ),
    rb"(\xef\xbb\xbf)?\s*<(\?xml|!DOCTYPE|html|table)": (
        "XML or HTML",
        f"read it with pandas.read_xml or read_html, {SAVE}",
    ),
    rb"SQLite format 3": ("an SQLite database", f"query it with pandas.read_sql, {SAVE}"),
    rb"ARROW1|FEA1": ("a Feather file", f"read it with pandas.read_feather, {SAVE}"),
    rb"\x89HDF": ("an HDF5 file", f"read it with pandas.read_hdf, {SAVE}"),
    rb"<stata_dta>": ("a Stata file", f"read it with pandas.read_stata, {SAVE}"),
    rb"\$FL[23]": ("an SPSS file", f"read it with pandas.read_spss, {SAVE}"),
    rb"\x80[\x02-\x05]": ("a Python pickle", f"if you trust it, load it, {SAVE}"),
    rb"(RDX\d\n)?X\n\0": ("R's own data", "load it in R, and save the table with write.csv"),
    rb"\x28\xb5\x2f\xfd": ("packed by Zstandard", "unpack it with zstd -d"),
    rb"%PDF": ("a PDF document", "export the log from its source as CSV"),
}


def refuse_others(content: bytes) -> None:
    for start, (name, remedy) in OTHERS.items():
        if re.match(start, content[:10_000]):
            raise InputError(f"the file is {name}, which is not read here; {remedy}")


def parquet_frame(content: bytes, check_rows: Callable[[int], None]) -> "pd.DataFrame":
    try:
        from pyarrow import ArrowException, parquet
    except ImportError:
        raise InputError(
            "the file is Parquet, which needs pyarrow: pip install 'learn-to-admit[parquet]', or "
            "with ./run, give the file a name that ends in .parquet"
        ) from None
    import pandas as pd

    try:
        check_rows(parquet.read_metadata(io.BytesIO(content)).num_rows)
        frame = pd.read_parquet(io.BytesIO(content), engine="pyarrow")
    except (ArrowException, OSError) as error:
        raise InputError(f"the file is not Parquet that can be read ({error})") from None
    return _numbered(frame.reset_index(drop=not any(frame.index.names), allow_duplicates=True))


def json_frame(text: str) -> "pd.DataFrame":
    """From lines or a list of objects. Unlike `read_json`, this guesses no dates."""
    import pandas as pd

    as_written = json.JSONDecoder(parse_int=str, parse_float=str).decode
    try:
        is_list = text.lstrip().startswith("[")
        lines = (as_written(line[0]) for line in re.finditer(r"\S.*", text))
        rows = iter(as_written(text)) if is_list else lines
        batches = iter(lambda: [{**row} for row in islice(rows, JSON_BATCH)], [])
        return _numbered(pd.concat(map(pd.DataFrame, batches)))
    except json.JSONDecodeError as error:
        near = error.doc[max(error.pos - 30, 0) : error.pos + 30]
        raise InputError(f"the file is not JSON near {near!r}: {error.msg}") from None
    except (TypeError, RecursionError):
        raise InputError("the file is not JSON with a flat object for each row") from None


def _numbered(frame: "pd.DataFrame") -> "pd.DataFrame":
    """From 1, as a person counts rows."""
    return frame.set_axis(range(1, len(frame) + 1))
