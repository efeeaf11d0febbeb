"""What the rule of workflow/rules/article.smk runs."""

from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory

from learn_to_admit.files import write_bytes
from learn_to_admit.pipeline.digests import Outputs, digested
from learn_to_admit.pipeline.steps import read_figures, snapshots_by_name
from learn_to_admit.provenance import changed_during_the_work


@digested("article", "audit", "exact", "plotting", "selfcheck")
def write(
    text: list[Path],
    figures: list[Path],
    tables: list[Path],
    audit: list[Path],
    settings: list[str],
    typst: str,
    output: Outputs,
) -> None:
    """Typeset the article in a folder that holds these files alone, so that it reads no others."""
    from learn_to_admit.article.typesetting import gather, typeset

    if version("typst") != typst:
        raise changed_during_the_work("the version of Typst")
    files = [*snapshots_by_name(text).values(), *audit]
    with TemporaryDirectory() as scratch:
        gather(files, read_figures(figures, tables), settings, Path(scratch))
        write_bytes(output["article.pdf"], typeset(Path(scratch)))
