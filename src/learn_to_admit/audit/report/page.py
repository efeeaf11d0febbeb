"""The audit's page, in Markdown, and the same again as one HTML file."""

import base64
import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path
from string import Template

import pandas as pd
from markdown_it import MarkdownIt

from learn_to_admit.audit.claims.schema import Range
from learn_to_admit.audit.claims.study import Study
from learn_to_admit.audit.claims.verdicts import CONFIDENCE, Evidence, Finding, Outcome, Verdict
from learn_to_admit.experiments.settings import Settings
from learn_to_admit.plotting.page import escape, markdown_table
from learn_to_admit.plotting.wording import count

MARKS = {
    Verdict.REPRODUCED: "✓",
    Verdict.PARTLY: "◐",
    Verdict.NOT_REPRODUCED: "✗",
    Verdict.INCONCLUSIVE: "?",
}
COMMAND = "python -m learn_to_admit.audit claim"


def markdown(study: Study, findings: Sequence[Finding], checks: pd.DataFrame) -> str:
    code, tables = (checks[checks["part"] == part] for part in ("code", "tables"))
    tally = Counter(finding.verdict for finding in findings)
    template = Template(_text(study, "page.md"))
    return template.substitute(
        size=_size(study),
        code_answer=_answer(code),
        tables_answer=_answer(tables),
        claims_answer=", ".join(f"{tally[verdict]} {verdict}" for verdict in Verdict),
        failures=_failures(checks[checks["result"] != "pass"]),
        confidence=f"{CONFIDENCE:.1%}",
        glance=markdown_table(["verdict", "claim", "source"], map(_glance, findings)),
        claims="\n\n".join(_sections(study, findings)),
        code_alarm=_false_alarm(code),
        code=_checks(code),
        tables_alarm=_false_alarm(tables),
        tables=_checks(tables),
    )


def html(study: Study, text: str, folder: Path) -> str:
    """The pictures in `folder` are embedded, so that the page needs no other file."""
    parser = MarkdownIt("commonmark", {"html": False}).enable("table")
    tokens = parser.parse(text)
    for token, following in zip(tokens, tokens[1:], strict=False):  # noqa: RUF007
        if token.type == "heading_open":
            token.attrSet("id", re.sub(r"[^\w -]", "", following.content.lower()).replace(" ", "-"))
        for image in (child for child in token.children or [] if child.type == "image"):
            picture = base64.b64encode((folder / str(image.attrGet("src"))).read_bytes())
            image.attrSet("src", f"data:image/png;base64,{picture.decode()}")
    body = parser.renderer.render(tokens, parser.options, {})
    return Template(_text(study, "page.html")).substitute(body=body)


def claim_section(study: Study, finding: Finding) -> str:
    claim = finding.claim
    facts = [f"Source: {escape(claim.source)}."]
    if claim.left_open:
        facts.append(f"It rests on what the paper leaves open: {escape(claim.left_open)}.")
    if claim.asymptotic and (reach := max(row.horizon for row in finding.evidence)):
        facts.append(
            f"The claim is about the limit; the simulations speak only for n up to {count(reach)}."
        )
    header = ["curves", "measured", "effect", "interval", "accepted", "runs", "test"]
    settings = " ".join(f"{key}={value}" for key, value in _size_overrides(study).items())
    parts = [
        f"#### {claim.id}",
        f"**{_verdict(finding)}.** {escape(claim.claim)}",
        " ".join(facts),
        markdown_table(header, map(_evidence, finding.evidence)),
        escape(claim.note),
        claim.revised and f"*Not fixed in advance:* {escape(claim.revised)}",
        f"`{f'{COMMAND} {claim.id} {settings}'.strip()}`",
    ]
    return "\n\n".join(part for part in parts if part)


def _sections(study: Study, findings: Iterable[Finding]) -> Iterable[str]:
    """The claims in their order, under a heading for each figure, and each picture once."""
    headings, pictures = set(), set()
    for finding in findings:
        key = finding.claim.id.partition("-")[0]
        is_figure = key in study.build.keys("")
        heading = study.build.experiment(key).title if is_figure else "Rates in the limit"
        if heading not in headings:
            headings.add(heading)
            yield f"### {escape(heading)}"
        if is_figure and key not in pictures:
            pictures.add(key)
            yield f"![True means over {key}]({key}.png)"
        yield claim_section(study, finding)
        if (name := finding.claim.picture) and name not in pictures:
            pictures.add(name)
            yield f"![Evidence for {finding.claim.id}]({name}.png)"


def _text(study: Study, name: str) -> str:
    return (study.build.root / "workflow" / "audit" / name).read_text("utf-8")


def _size_overrides(study: Study) -> dict[str, int]:
    return {key: value for key, value in sorted(study.build.overrides.items()) if key != "band"}


def _size(study: Study) -> str:
    settings, full = Settings(**_size_overrides(study)), Settings()
    written = study.written
    reduced = settings.runs < full.runs or settings.horizon < full.horizon
    return "**This build is smaller than the full one, so it settles fewer claims.** " * reduced + (
        f"The figures have {settings.runs:,} runs a curve, {count(settings.horizon)} arrivals and "
        f"seed {settings.seed}. The true means have {written.runs_above * settings.runs:,} runs "
        f"above μ\\* and {written.runs_below * settings.runs:,} below, and go to "
        f"{count(written.reach)} arrivals or further."
    )


def _answer(checks: pd.DataFrame) -> str:
    failed = (checks["result"] != "pass").sum()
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
        + [_number(row[name], _digits(row)) for name in ("expected", "observed")]
        + [_number(row["tolerance"], 2), "pass" if row["result"] == "pass" else "**FAIL**"]
        for _, row in checks.iterrows()
    )
    return markdown_table(["check", "case", "expected", "observed", "tolerance", "result"], rows)


def _digits(row: "pd.Series[float]") -> int:
    return 4 if row["false_alarm"] else 12


def _verdict(finding: Finding) -> str:
    ranged = finding.claim.asymptotic and finding.verdict == Verdict.REPRODUCED
    return f"{MARKS[finding.verdict]} {finding.verdict}" + " over the range examined" * ranged


def _glance(finding: Finding) -> list[str]:
    claim = finding.claim
    return [_verdict(finding), f"[{escape(claim.claim)}](#{claim.id})", escape(claim.source)]


def _evidence(row: Evidence) -> list[str]:
    outcome = f"**{row.outcome}**" if row.outcome == Outcome.FAILS else row.outcome
    estimated = row.runs and all(map(math.isfinite, row.interval))
    return [
        escape(" against ".join(row.curves)),
        escape(row.measured),
        _number(row.effect, 4),
        " to ".join(_number(end, 4) for end in row.interval) if estimated else "",
        _range(row.accepted) if row.accepted else "",
        f"{row.runs:,}" if row.runs else "calculated",
        f"{outcome}: {row.doubt}" if row.doubt else outcome,
    ]


def _range(accepted: Range) -> str:
    least, most = accepted
    if least == 0 or most == math.inf:
        return f"≥\N{NO-BREAK SPACE}{least:g}" if least else f"≤\N{NO-BREAK SPACE}{most:g}"
    return f"{least:g} to {most:g}"


def _number(value: float, digits: int) -> str:
    if math.isnan(value):
        return ""
    rounded = float(f"{value:.{digits}g}")
    return (
        f"{rounded:,.0f}" if 1000 <= abs(rounded) < 1e9 and digits < 12 else f"{rounded:.{digits}g}"
    )
