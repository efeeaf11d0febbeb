"""The files that the audit publishes. The workflow imports this, so it imports nothing."""

TABLES = ("checks", "claims", "evidence", "sensitivity", "exact", "limits", "true-means")
DATA = ["README.md", "evidence.md", *(f"{name}.csv" for name in TABLES)]
PICTURES = ("verdicts", "exact", "limits")
PRINTS = ["exact.pdf", "limits.pdf"]
FILES = [*DATA, *(f"{name}.png" for name in PICTURES), *PRINTS, "index.html"]

FOLDER = "figures/audit"
PAGE = f"{FOLDER}/index.html"
PUBLISHED = [f"{FOLDER}/{name}" for name in FILES]
