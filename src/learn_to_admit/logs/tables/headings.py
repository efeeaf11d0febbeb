"""The top of a table, the usual headings of each role, and the units that headings name."""

import re
import unicodedata
from dataclasses import dataclass

from learn_to_admit.errors import InputError
from learn_to_admit.logs.settings import SECONDS
from learn_to_admit.logs.tables.table import MISSING
from learn_to_admit.logs.wording import listed

# The likelier heading comes first. Each is spelled as `keys` gives it.
USUAL = {
    role: words.split()
    for role, words in {
        "time": """arrival arrived arrive arrives customerarrival patientarrival submit submitted
            submission callstarted callarrival vruentry admission admit admitted in checkin entry
            entered enter joined queued enqueued request requested received created opened
            kedatangan datang llegada chegada ankunft arrivee darrivee
            time timestamp datetime timetimestamp eventtime eventtimestamp qstart queuestart""",
        "start": """servicestart servicestarts servicestarted servicebegin servicebegins
            servicebegan startservice beginservice serstart callanswered answered answer start
            started begin began sessionstart transactionstart chargestart chargingstart plugin
            startplugin connection connect mulai mulaidilayani mulaipelayanan inicio beginn""",
        "departure": """serviceend serviceends serviceended servicefinish servicecompletion
            endservice serexit departure departed depart callended callend end ended finish
            finished completion completed complete discharge discharged disch left leave exit out
            checkout closed stop stopped sessionend transactionstop chargeend chargingend plugout
            endplugout disconnect disconnection selesai selesaidilayani selesaipelayanan salida
            saida ende fin resolved solved""",
        "service": """service servicelength serviceduration durationservice sertime runtime
            elapsed elapsedraw processing handle handling talk talkduration execution burst
            lamapelayanan""",
        "stay": """stay lengthstay durationstay los sojourn timeinsystem turnaround totalduration
            pluginduration""",
        "duration": "duration callduration sessionduration durasi duracion dauer duree",
        "wait": "wait waiting waitlength waitduration queuetime timeinqueue qtime",
        "occupancy": "occupancy numberinsystem jobsinsystem customersinsystem",
        "outcome": "admitted outcome accepted result status state disposition served",
        "id": """job jobid case caseid caseconceptname customer customerid patient patientid
            ticket ticketid call callid visit visitid session sessionid request requestid order
            orderid entity entityid id name""",
        "event": """lifecycletransition lifecycle transition registrationtype event eventtype
            eventname action status state type activity conceptname""",
        "group": "activity conceptname handling task site station location queue node",
        "date": "date day datum fecha tanggal data hari",
    }.items()
}
UNITS = {
    **{unit + plural: unit for unit in SECONDS for plural in ("", "s")},
    **dict.fromkeys(("s", "sec", "secs", "detik", "segundos", "sekunden"), "second"),
    **dict.fromkeys(("min", "mins", "mm", "menit", "minutos", "minuten"), "minute"),
    **dict.fromkeys(("h", "hr", "hrs", "hh", "horas", "stunden"), "hour"),
    "ms": "millisecond",
}
FILLERS = re.compile(r"(date|time|stamp)+|at|of|the|utc|local|ts|dt|waktu|jam|hora|heure|de|zeit")

DATE = re.compile(r"(\d+([-/ ])\w+\2\d+|\d\d?\.\d\d?\.\d{4}|\d{4}\.\d\d?\.\d\d?)([ T]00:00(:00)?)?")
HOUR_ALONE = re.compile(r"\d\d?")
CLOCK = re.compile(r"\d\d?[:.]\d\d\b(?!\.\d{4})")
ANY_CLOCK = re.compile(r"(.*[ T])?" + CLOCK.pattern)


def plain(heading: str) -> str:
    """What must agree for a flag to name a heading."""
    return " ".join(unicodedata.normalize("NFKC", heading).lstrip("#\ufeff").casefold().split())


def keys(heading: str) -> tuple[str, str]:
    """The heading's letters without any unit: all of them, and without words such as "time"."""
    words = _words(re.sub(r"[(\[].*", "", heading))
    if len(words) > 1 and words[-1] in UNITS:
        words = words[:-2] if words[-2] == "in" and words[2:] else words[:-1]
    words = [word for word in words if word not in ("hh", "mm", "ss")]
    core = "".join(word for word in words if not FILLERS.fullmatch(word))
    return "".join(words), re.sub(r"(date|time)+$", "", core)


def rank(heading: str, role: str) -> int | None:
    """The heading's place among the role's usual ones."""
    return next((USUAL[role].index(key) for key in keys(heading) if key in USUAL[role]), None)


def unit_of(heading: str) -> str | None:
    """The first unit named, which in `hh:mm` is that of the first field."""
    words = _words(re.sub(r"(?i)of.day|'s", "", heading))
    return next((UNITS[word] for word in words if word in UNITS), None)


def _words(heading: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", heading[:200])
    bare = (c for c in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(c))
    return re.findall(r"[^\W_]+", "".join(bare).casefold())


@dataclass(frozen=True)
class Top:
    """The header and the first rows below it, which show what each column holds."""

    header: list[str]
    rows: list[list[str]]

    def sample(self, position: int) -> list[str]:
        cells = (row[position].strip() for row in self.rows if position < len(row))
        return [cell for cell in cells if cell not in MISSING]

    def holds(self, position: int, pattern: re.Pattern[str], whole: bool = False) -> bool:
        """Whether most of the column's cells begin with the pattern, or match it `whole`."""
        cells = self.sample(position)
        matches = pattern.fullmatch if whole else pattern.match
        return sum(1 for cell in cells if matches(cell)) > len(cells) / 2

    def position(self, name: str, flag: str) -> int:
        """Of a column that is given by its heading, or by its number from 1."""
        found = [i for i, heading in enumerate(self.header) if plain(heading) == plain(name)]
        if len(found) > 1:
            raise InputError(f"several columns are headed {name!r}; give {flag} its number")
        if found:
            return found[0]
        if name.isdecimal() and len(name) < 9 and 1 <= int(name) <= len(self.header):
            return int(name) - 1
        raise InputError(
            f"{flag}: no column is headed {name!r} among {listed(self.header)}{self.garbled}"
        )

    @property
    def has_header(self) -> bool:
        return self.header != numbered(len(self.header))

    @property
    def garbled(self) -> str:
        return "" if "".join(self.header).isascii() else "; --encoding mends wrong letters"


def numbered(width: int) -> list[str]:
    """The header of a file that has none."""
    return [f"column {number}" for number in range(1, width + 1)]
