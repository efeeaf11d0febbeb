"""Why code cannot be compiled, in words for its author: the line, and what to write instead."""

import dis
import linecache
import re
from collections.abc import Iterable
from pathlib import Path
from types import FunctionType

from learn_to_admit.compiler.fingerprint import is_users, is_users_file

MARK = "unlike Python: "  # tells our reasons from Numba's own, in its report
LOCATION = re.compile(r'File "(.+?)", line (\d+):|Raised from (.+) \((\d+)\)')
# The first pattern that is found in the line, or in Numba's complaint, gives the advice.
ADVICE_ON_LIBRARIES = {
    r"\bstats\b": (
        "use scipy.special in place of scipy.stats, such as ndtr(z) for norm.cdf(z), ndtri(p) for "
        "norm.ppf(p), or gammaincc(a, x) for gamma.sf(x, a), and draw with numpy.random"
    ),
    r"Generator|RandomState|random\.Random|default_rng": (
        "draw with the functions of numpy.random, which each run seeds"
    ),
}
ADVICE_ON_CODE = ADVICE_ON_LIBRARIES | {
    r"logsumexp|softmax": "use np.exp(x - x.max()) and its sum",
    r"\bclip\(": "for one number, use min(max(x, low), high)",
    r"factorial|\bcomb\(": "use math.gamma, math.lgamma or scipy.special.binom",
    r"IMPORT_NAME": "import at the top of the file",
    r"yield in a closure": "use a loop, or a NumPy array's methods",
    r"": "use numbers, NumPy arrays, math, and the ufuncs of scipy.special",
}
ADVICE_ON_STATE = ADVICE_ON_LIBRARIES | {
    r"\.str$": "compare the text in __init__, and keep the answer as a truth value",
    r"NoneType": "start it as a number, such as 0.0 or math.nan",
    r"function|method": "make it a method",
    r"": "keep 64-bit numbers, or a NumPy array of them with a fixed size",
}


def place(file: str, line: int) -> str:
    return f"({Path(file).name}, line {line})"


def unfit_attribute(name: str, value: object, owner: type) -> str:
    """For an attribute that no record can hold. Its `name` starts with its holder's."""
    kind = type(value)
    where = _first_use(name.rpartition(".")[2], [owner])
    advice = _advice(ADVICE_ON_STATE, f"{kind.__module__}.{kind.__name__}")
    return f"{name} is a {kind.__name__}{where}; {advice}"


def reason_in(error: Exception, classes: Iterable[type]) -> str:
    """From what Numba raised while it compiled the methods of these classes."""
    if isinstance(error, KeyError):
        where = _first_use(str(error.args[0]), classes)
        return f"it uses the attribute {error}{where}; set it in __init__, and not as a property"
    # Numba nests one report inside another. The cause follows the innermost heading.
    report = re.sub(r"\x1b\[\d+m", "", str(error))  # without colours
    innermost = re.split(r"Failed in nopython mode pipeline.*\n", report)[-1].strip()
    complaint = innermost.partition("\n")[0]
    if MARK in complaint:
        return complaint.partition(MARK)[2]
    if call := re.search(r">>> (.+)", innermost):
        complaint = f"it has no {call[1]}"
    elif "Resolution failure" in complaint:
        complaint = "it cannot call that method with those arguments"
    says = f"Numba says: {complaint or type(error).__name__:.150}"
    for found in LOCATION.finditer(innermost):
        name, number = filter(None, found.groups())
        file, line = str(Path(name).resolve()), int(number)
        if is_users_file(file):
            linecache.checkcache(file)
            code = linecache.getline(file, line).strip()
            advice = _advice(ADVICE_ON_CODE, f"{code} {complaint}")
            return f"of `{code or 'a line'}` {place(file, line)}; {advice}. {says}"
    return says


def _advice(table: dict[str, str], evidence: str) -> str:
    return next(advice for pattern, advice in table.items() if re.search(pattern, evidence))


def _first_use(attribute: str, classes: Iterable[type]) -> str:
    """The place in these classes, after a space, if the user wrote one."""
    methods = [item for cls in classes for base in cls.__mro__ for item in vars(base).values()]
    for method in methods:
        if isinstance(method, FunctionType) and is_users(method):
            for step in dis.get_instructions(method):
                if step.opname.endswith("_ATTR") and step.argval == attribute and step.positions:
                    return " " + place(method.__code__.co_filename, step.positions.lineno or 0)
    return ""
