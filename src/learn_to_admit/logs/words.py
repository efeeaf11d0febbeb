"""What the words in a column of outcomes or events mean."""

import re
import unicodedata
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from learn_to_admit.logs.arrays import coded
from learn_to_admit.logs.settings import Settings
from learn_to_admit.logs.tables.table import MISSING, Table

Meanings = NDArray[np.object_]


def _meanings(**words: str) -> dict[str, str]:
    return {word: meaning for meaning, text in words.items() for word in text.split()}


ANSWERS = _meanings(
    served="1 yes y true t ja wahr oui vrai", blocked="0 no n false f nein falsch non faux"
)
OUTCOMES = ANSWERS | _meanings(
    served="""served service serviced admit admitted accept accepted answered agent handled ok done
        success successful succeeded complete completed finished resolved discharge discharged""",
    blocked="""block blocked reject rejected rejection refused denied busy full lost dropped
        turned_away baulk baulked balk balked""",
    abandoned="""abandon abandoned abandonment renege reneged hang hangup hung_up phantom missed
        unanswered unserved not_served no_show gave_up lwbs left_without_being_seen""",
    cancelled="cancel cancelled canceled abort aborted ate_abort pi_abort withdraw withdrawn",
    interrupted="interrupted",
    unfinished="unfinished incomplete running pending waiting ongoing in_progress in_service",
)
EVENTS = {
    word: meaning
    for word, meaning in OUTCOMES.items()
    if meaning in ("blocked", "abandoned", "cancelled") and word not in ANSWERS
} | _meanings(
    arrival="""arrival arrive arrives arrived in enter entered entry join joined submit submitted
        schedule scheduled enqueue enqueued queued check_in checkin admit admitted admission
        request requested created""",
    start="""start starts started begin began service_start start_service service_begin
        begin_service answer answered""",
    departure="""departure depart departs departed out exit leave left end ended finish finished
        complete completed done stop service_end end_service check_out checkout discharge
        discharged""",
)


def word(cell: str) -> str:
    text = unicodedata.normalize("NFKC", cell).casefold()
    if re.fullmatch(r"[-+]?\d+([.,]\d*)?(e[-+]?\d+)?", text):
        return f"{float(text.replace(',', '.')):.17g}"
    return "_".join(re.findall(r"[^\W_]+", text)) or text


def with_users(usual: dict[str, str], means: Mapping[str, str]) -> dict[str, str]:
    return usual | {word(cell): meaning for cell, meaning in means.items()}


def read_meanings(
    table: Table, role: str, usual: dict[str, str], settings: Settings
) -> tuple[Meanings, list[str]]:
    """Each row's meaning, which is "" if it has none, and the words that are not known."""
    known = with_users(usual | table.words, settings.means)
    distinct, codes = coded(table.cells[role])
    meanings = [known.get(word(cell), "") for cell in distinct]
    pairs = zip(distinct, meanings, strict=True)
    unknown = [cell for cell, meaning in pairs if not meaning and cell not in MISSING]
    return np.array(meanings, object)[codes], unknown
