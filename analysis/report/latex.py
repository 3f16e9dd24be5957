"""Tables as LaTeX that needs only booktabs. A wide or long table goes on in further floats."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby, takewhile

from analysis.report.exhibits import Best, Column, Table, groups_of, rows_of

TEXT_WIDTH = 345  # points, of the article class: the narrowest page that a table must fit
GUTTER = 8
LONGEST_NAME = 40
ROWS_PER_FLOAT = 51
ESCAPES = {
    **{letter: "\\" + letter for letter in "&%$#_{}"},
    **{letter: "{" + letter + "}" for letter in "[]*"},  # would be read as an argument of \\
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    '"': r"\texttt{\char34}",
    "−": "$-$",
    "–": r"\textendash{}",
    "×": r"$\times$",
    "η": r"$\eta$",
    "²": "$^2$",
    "“": "``",
    "”": "''",
}


def escape(text: str) -> str:
    spaced = "".join(letter if letter.isprintable() else " " for letter in text)
    return "".join(ESCAPES.get(letter, letter) for letter in spaced).replace("--", "-{}-{}")


def latex_table(table: Table, source: str) -> str:
    lines = ["% Needs \\usepackage{booktabs}."]
    for index, columns in enumerate(_pieces(table.columns)):
        caption = f"{table.title} (continued)." if index else f"{table.title}. {table.caption}"
        # The paper's numbers would clash with those of the manuscript.
        caption = re.sub(r"^Table \w+\. ", "", caption)
        lines += [
            r"\begin{table}[htbp]",
            r"\centering\footnotesize\setlength{\tabcolsep}{4pt}",
            rf"\caption{{{escape(f'{caption} {source}')}}}",
            *([] if index else [rf"\label{{tab:{table.name}}}"]),
            r"\smallskip",
            *_tabular(columns),
            r"\end{table}",
        ]
    return "\n".join(lines) + "\n"


def latex_document(tables: Iterable[Table]) -> str:
    """A document of all tables. Names in scripts other than Latin need XeLaTeX and a font that has them."""
    return "\n".join(
        [
            r"\documentclass{article}",
            r"\usepackage{booktabs,iftex}",
            r"\ifXeTeX\IfFileExists{xeCJK.sty}{\usepackage{xeCJK}}{}\fi",
            r"\begin{document}",
            *(rf"\input{{{table.name}.tex}}\clearpage" for table in tables),
            r"\end{document}",
            "",
        ]
    )


def _tabular(columns: list[Column]) -> Iterator[str]:
    yield rf"\begin{{tabular}}{{@{{}}{''.join(_alignments(columns))}@{{}}}}"
    yield r"\toprule"
    if groups := groups_of(columns):
        yield " & ".join(rf"\multicolumn{{{span}}}{{c}}{{{escape(text)}}}" for text, span in groups) + r" \\"
        first = 1
        for text, span in groups:
            if text:
                yield rf"\cmidrule(lr){{{first}-{first + span - 1}}}"
            first += span
    yield " & ".join(escape(column.heading) for column in columns) + r" \\"
    yield r"\midrule"
    for row in rows_of(columns):
        cells = [rf"\textbf{{{escape(cell)}}}" if isinstance(cell, Best) else escape(cell) for cell in row]
        for index, column in enumerate(columns):
            if _wraps(column):
                cells[index] = r"\raggedright " + cells[index]
        yield " & ".join(cells) + (r" \tabularnewline\addlinespace" if any(map(_wraps, columns)) else r" \\")
    yield r"\bottomrule"
    yield r"\end{tabular}"


def _wraps(column: Column) -> bool:
    return column.prose or (column.text and max(map(len, column.cells), default=0) > LONGEST_NAME)


def _alignments(columns: list[Column]) -> Iterator[str]:
    wrapping = sum(map(_wraps, columns))
    spare = TEXT_WIDTH - sum(_width(column) for column in columns if not _wraps(column))
    for column in columns:
        yield f"p{{{spare / wrapping - GUTTER:.0f}pt}}" if _wraps(column) else "l" if column.text else "r"


def _width(column: Column) -> float:
    """An estimate in points, at the size of the table."""
    if _wraps(column):
        return 70
    widest = max(
        sum(6.4 if c.isupper() or c in "<%−m" else 2.9 if c in " .,()ilt" else 4.5 for c in text)
        for text in (column.heading, *column.cells)
    )
    return widest + GUTTER


def _pieces(columns: list[Column]) -> Iterator[list[Column]]:
    """The table cut to the page, with the columns that name the rows repeated in each piece."""
    names = list(takewhile(lambda column: column.text, columns))
    pieces: list[list[Column]] = [[]]
    for _, members in groupby(columns[len(names) :], key=lambda column: column.group or id(column)):
        group = list(members)
        if pieces[-1] and sum(map(_width, names + pieces[-1] + group)) - GUTTER > TEXT_WIDTH:
            pieces.append([])
        pieces[-1] += group
    for piece in pieces:
        for start in range(0, len(columns[0].cells), ROWS_PER_FLOAT):
            yield [replace(column, cells=column.cells[start:][:ROWS_PER_FLOAT]) for column in names + piece]
