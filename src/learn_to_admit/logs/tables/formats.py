"""Files that are neither text nor workbooks: those that pandas reads for us, and those we name."""

import io
import re
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from learn_to_admit.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

PARQUET = b"PAR1"
JSON = re.compile(r'\s*(\[\s*)?\{\s*"')
JSON_BATCH = 50_000  # lines, since pandas makes a dict of each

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
    """From an object on each line, or a list of objects. Times stay as they were written."""
    import pandas as pd

    file = io.BytesIO(text.encode())
    as_written: dict[str, Any] = {"dtype": False, "convert_dates": False, "precise_float": True}
    try:
        if text.lstrip().startswith("["):
            return _numbered(pd.read_json(file, **as_written))
        batches = pd.read_json(file, lines=True, chunksize=JSON_BATCH, **as_written)
        return _numbered(pd.concat(batches))
    except (ValueError, TypeError, AttributeError) as error:  # the last two for a bare value
        reason = f"the file is not JSON with an object for each row ({error})"
        raise InputError(reason) from None


def _numbered(frame: "pd.DataFrame") -> "pd.DataFrame":
    """From 1, as a person counts rows."""
    return frame.set_axis(range(1, len(frame) + 1))
