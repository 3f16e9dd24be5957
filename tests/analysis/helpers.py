"""Small studies written by hand, and a report as text."""

import pandas as pd

from analysis import Study, score
from analysis.report.exhibits import Table
from analysis.report.protocol import caveats, protocol
from analysis.report.sections import sections_of


def study_of(makespans, **facts):
    """A study at t = 20 from {algorithm: {instance: [the makespan of each replicate]}}."""
    rows = [
        (instance, algorithm, 20, replicate, makespan)
        for algorithm, own in makespans.items()
        for instance, values in own.items()
        for replicate, makespan in enumerate(values, 1)
    ]
    return Study(pd.DataFrame(rows, columns=["instance", "algorithm", "t", "replicate", "makespan"]), **facts)


def is_journal_pdf(path):
    """A whole PDF with its fonts embedded, none of Type 3, and no bitmap."""
    pdf = path.read_bytes()
    is_whole = pdf.startswith(b"%PDF") and pdf.rstrip().endswith(b"%%EOF")
    return is_whole and b"/FontFile2" in pdf and b"/Type3" not in pdf and b"/Subtype /Image" not in pdf


def report_text(study, best_known=None):
    """Every sentence and cell of a study's report, without the cost of drawing its figures."""
    scores = score(study, best_known)
    texts = [str(scores.conditions), *caveats(scores), *(value for _, value in protocol(scores))]
    for section in sections_of(scores):
        texts += section.findings + section.left_out
        for item in section.items:
            if isinstance(item, Table):
                headings = [column.full_heading for column in item.columns]
                texts += [item.name, item.title, item.caption, *map(" | ".join, [headings, *item.rows])]
            else:
                texts += [item] if isinstance(item, str) else [item.name, item.title, item.caption]
    return "\n".join(texts)
