"""The audit's two pages in Markdown, and both again as one HTML file."""

import base64
import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from string import Template
from typing import Any, NamedTuple

import pandas as pd
from markdown_it import MarkdownIt

from learn_to_admit.audit.claims.evidence import CONFIDENCE, FEWEST_HEAVY_RUNS
from learn_to_admit.audit.claims.limits import CurveLimit
from learn_to_admit.audit.claims.means import GROUPS
from learn_to_admit.audit.claims.study import Study
from learn_to_admit.audit.claims.verdicts import SEED, Finding, Verdict
from learn_to_admit.audit.report import numbers, sections
from learn_to_admit.audit.report.sections import KINDS, explained, marked, number, power_of_ten
from learn_to_admit.experiments.settings import Settings
from learn_to_admit.plotting.page import escape, markdown_table
from learn_to_admit.plotting.wording import count

EVIDENCE = "evidence.md"
REDUCED = "\n**This build is smaller than the full one, so settles less.**\n"
LEADS = dict(zip(Verdict, ("Holds", "Holds in part", "Does not hold", "Not decided"), strict=True))


class Results(NamedTuple):
    findings: Sequence[Finding]
    compared: pd.DataFrame  # the figures' curves with their exact values
    limits: Sequence[CurveLimit]
    coverage: Mapping[str, Mapping[str, Any] | None]
    checks: pd.DataFrame

    def part(self, name: str) -> pd.DataFrame:
        return self.checks[self.checks["part"] == name]


def summary(study: Study, results: Results) -> str:
    findings, checks = results.findings, results.checks
    settings, full = Settings(**study.overrides), Settings()
    reduced = settings.runs < full.runs or settings.horizon < full.horizon
    tallies = [
        [title, *(str([mark[0] for mark in marks].count(verdict)) for verdict in Verdict)]
        for title, marks in sections.groups(findings).items()
    ]
    return _template(study, "page.md").substitute(
        failures=_failures(checks[checks["result"] != "pass"]),
        reduced=REDUCED if reduced else "",
        headlines="\n".join(f"- {line}" for line in _headlines(results)),
        code_answer=_answer(results.part("code")),
        exact_answer=_answer(results.part("exact")),
        tables_answer=_answer(results.part("tables")),
        runs=f"{settings.runs:,}",
        size=f"{count(settings.horizon)} arrivals and seed {settings.seed}",
        seeds=GROUPS,
        tallies=markdown_table(["kind of claim", *Verdict], tallies),
        verdicts="\n\n".join(_verdicts(findings)),
        choices=_choices(findings),
        closeness=numbers.closeness(results.compared),
        agreement=numbers.agreement_table(study, results.compared),
        exact_alarm=_false_alarm(results.part("exact")),
        limits=numbers.limits_table(results.limits),
        coverage=numbers.coverage_table(results.coverage),
    )


def evidence(study: Study, results: Results) -> str:
    code, exact, tables = map(results.part, ("code", "exact", "tables"))
    parts = []
    for title, some in _by_kind(results.findings):
        parts += [f"## Evidence: {title.lower()}"]
        parts += [sections.claim_section(study, finding) for finding in some]
    return _template(study, EVIDENCE).substitute(
        confidence=f"{CONFIDENCE:.1%}",
        seeds=GROUPS,
        claims="\n\n".join(parts),
        code_alarm=_false_alarm(code),
        code=_checks(code),
        exact_alarm=_false_alarm(exact),
        exact=_checks(exact),
        tables_alarm=_false_alarm(tables),
        tables=_checks(tables),
    )


def html(study: Study, pages: Iterable[str], pictures: Mapping[str, Path]) -> str:
    """The pictures, by their names, are embedded, so that the page needs no other file."""
    parser = MarkdownIt("commonmark", {"html": False}).enable("table")
    tokens = parser.parse("\n".join(pages).replace(f"]({EVIDENCE}#", "](#"))
    for token, following in zip(tokens, tokens[1:], strict=False):  # noqa: RUF007
        if token.type == "heading_open":
            token.attrSet("id", re.sub(r"[^\w -]", "", following.content.lower()).replace(" ", "-"))
        for image in (child for child in token.children or [] if child.type == "image"):
            picture = base64.b64encode(pictures[str(image.attrGet("src"))].read_bytes())
            image.attrSet("src", f"data:image/png;base64,{picture.decode()}")
    body = parser.renderer.render(tokens, parser.options, {})
    return _template(study, "page.html").substitute(body=body)


def _template(study: Study, name: str) -> Template:
    return Template(study.file(name).read_text("utf-8"))


def _link(text: str, finding: Finding) -> str:
    return f"[{escape(text)}]({EVIDENCE}#{finding.claim.id})"


def _headlines(results: Results) -> Iterator[str]:
    findings = results.findings
    shared, by_verdict = defaultdict(list), defaultdict(list)
    for finding in (finding for finding in findings if finding.claim.headline):
        shared[finding.claim.headline].append(finding)
    for headline, some in shared.items():
        found = {finding.verdict for finding in some}
        mixed = Verdict.INCONCLUSIVE if Verdict.INCONCLUSIVE in found else Verdict.PARTLY
        verdict, instead = found.pop() if len(found) == 1 else mixed, some[0].claim.instead
        amended = f" ({escape(instead)})" if instead and verdict == Verdict.NOT_REPRODUCED else ""
        by_verdict[verdict].append(_link(headline, some[0]) + amended)
    for verdict in (verdict for verdict in Verdict if verdict in by_verdict):
        yield f"**{LEADS[verdict]}:** {'; '.join(by_verdict[verdict])}."
    if sizes := sorted(filter(math.isfinite, (row.end.log10_limit for row in results.limits))):
        yield (
            f"**The constant** runs from {power_of_ten(sizes[0])} to {power_of_ten(sizes[-1])} "
            "over the curves that [we calculated](#how-large-is-bounded)."
        )
    if plots := [finding for finding in findings if finding.claim.kind == "figure"]:
        own = sum(finding.verdict == Verdict.REPRODUCED for finding in plots)
        true = sum(finding.true.verdict == Verdict.REPRODUCED for finding in plots)
        yield (
            f"**Its plots:** of {len(plots)} things that it reports, {own} come out in full by its "
            f"way of averaging, at our settings, and {true} in the *true mean*, which allows for "
            "rare, costly runs."
        )
    choices = Counter(choice for finding in findings for choice in finding.depends_on)
    if choices:
        listed = ", ".join(f"{escape(choice)} ({times})" for choice, times in choices.most_common())
        total = sum(bool(finding.depends_on) for finding in findings)
        lead = "**[Depends on our choices](#what-depends-on-our-choices):**"
        yield f"{lead} {total} verdicts, on {listed}."
    if not all(results.coverage.values()):
        yield "**[The bands' coverage](#do-the-figures-bands-cover-the-truth) is out of date.**"


def _by_kind(findings: Sequence[Finding]) -> Iterator[tuple[str, list[Finding]]]:
    for kind, title in KINDS.items():
        if some := [finding for finding in findings if finding.claim.kind == kind]:
            yield title, some


def _verdicts(findings: Sequence[Finding]) -> Iterator[str]:
    for title, some in _by_kind(findings):
        rows = []
        for finding in some:
            cells = {
                "claim": _link(finding.claim.claim, finding),
                "source": escape(finding.claim.source),
            }
            if finding.claim.kind == "figure":
                cells["averaged as in the paper"] = explained(finding.judged)
                cells["in the true mean"] = explained(finding.true)
                cells["true mean from"] = finding.true.basis
            else:
                cells["verdict"] = explained(finding.judged)
                cells["rests on"] = sections.basis(finding)
            if any(other.depends_on for other in some):
                cells["turns on"] = escape(", ".join(finding.depends_on))
            rows.append([*cells.values()])
        yield f"### {title}\n\n{markdown_table([*cells], rows)}"


def _choices(findings: Sequence[Finding]) -> str:
    rows = []
    for finding in findings:
        for choice in finding.depends_on:
            usual, others = _with_another(finding, choice)
            rows.append([escape(choice), _link(finding.claim.id, finding), marked(usual), others])
    header = ["choice", "claim", "with our choice", "with another"]
    return markdown_table(header, sorted(rows, key=lambda row: row[0])) if rows else "None does."


def _with_another(finding: Finding, choice: str) -> tuple[Verdict, str]:
    """What we find with our value of this choice, and what with the values that overturn that."""
    if choice == SEED:
        return (
            finding.judged.found,
            f"a plain average shows it at {finding.judged.share:.0%} of seeds",
        )
    tried = [one for one in finding.variations if one.choice == choice]
    if overturning := [one for one in tried if one.overturns]:
        usual = finding.true if tried[0].of_true_mean else finding.judged
        return usual.found, "; ".join(f"{escape(t.value)}: {t.judged.found}" for t in overturning)
    others = "; ".join(f"{escape(one.value)}: {one.true.found}" for one in tried)
    return finding.true.found, f"in the true mean, {others}"


def _answer(checks: pd.DataFrame) -> str:
    failed = (checks["result"] != "pass").sum()
    if checks.empty:
        return f"Not checked: that takes curves with {FEWEST_HEAVY_RUNS:,} runs"
    if failed:
        return f"**No:** {failed} of {len(checks)} checks fail"
    exactly = "" if checks["tolerance"].any() else ", exactly"
    return f"Yes: all {len(checks)} checks pass{exactly}"


def _failures(failed: pd.DataFrame) -> str:
    warning = "**The audit failed. Until these checks pass, do not rely on the verdicts.**"
    return f"\n{warning}\n\n{_checks(failed)}\n" if len(failed) else ""


def _false_alarm(checks: pd.DataFrame) -> str:
    chance = checks["false_alarm"].sum()
    if not chance:
        return "No comparison in this build is statistical."
    odds = int(float(f"{1 / chance:.2g}"))
    return f"Chance alone fails this part about once in {odds:,} builds, or less often."


def _checks(checks: pd.DataFrame) -> str:
    rows = (
        [escape(row["check"]), escape(row["case"])]
        + [number(row[name], 4 if row["false_alarm"] else 12) for name in ("expected", "observed")]
        + [number(row["tolerance"], 2), "pass" if row["result"] == "pass" else "**FAIL**"]
        for _, row in checks.iterrows()
    )
    return markdown_table(["check", "case", "expected", "observed", "tolerance", "result"], rows)
