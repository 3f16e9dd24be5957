"""Writes exhibits.md from the published reports. `make published` runs this."""

from pathlib import Path

DOCS = Path(__file__).parent
PUBLISHED = "../results/published"
OPENING = """\
# The tables and figures

These are the paper's Tables 1-4 and Figures 4-6, made from our runs, with an ANOVA for each study.
We have only the paper's prose and have never seen its exhibits, so ours may look different.
[The replication](replication.md) says what they mean for its claims.
`make published` makes this page again.
"""
STUDIES = {
    "The tuning of VIIA": ("tune-equivalent", ["table1", "table2", "table3", "figure4", "anova"]),
    "The comparison": ("compare-equivalent", ["table4", "figure5", "figure6", "anova"]),
}


def table_and_conditions(report: str, name: str) -> tuple[str, str]:
    text = (DOCS / report / f"{name}.md").read_text(encoding="utf-8").rstrip()
    table, _, conditions = text.rpartition("\n\n")
    return table, conditions


def exhibit(report: str, name: str, common: str) -> str:
    """Without the conditions that are `common` to the study, which stand once, under its heading."""
    file = f"{report}/manuscript/{name}"
    if not name.startswith("figure"):
        table, conditions = table_and_conditions(report, name)
        return f"{table}\n\n{conditions.removesuffix(common)}[LaTeX]({file}.tex)\n"
    lines = (DOCS / report / "manuscript/captions.txt").read_text(encoding="utf-8").splitlines()
    [caption] = (line.removeprefix(f"{name}: ") for line in lines if line.startswith(f"{name}: "))
    title, _, rest = caption.removesuffix(common).partition(". ")
    return f"![{title}]({file}.png)\n\n**Figure {name[-1]}. {title}.** {rest}[PDF]({file}.pdf)\n"


def page() -> str:
    parts = [OPENING]
    for heading, (folder, names) in STUDIES.items():
        report = f"{PUBLISHED}/{folder}/report"
        _, common = table_and_conditions(report, names[0])
        parts += [f"## {heading}\n\n{common}\n", *(exhibit(report, name, common) for name in names)]
    return "\n".join(parts)


if __name__ == "__main__":
    (DOCS / "exhibits.md").write_text(page(), encoding="utf-8")
