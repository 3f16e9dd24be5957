"""Exhibits as LaTeX that needs only booktabs and graphicx. A large table goes on in further floats."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import accumulate, groupby, takewhile

from analysis.report.exhibits import Best, Column, Figure, Table, bare_title, full_caption, groups_of, rows_of
from analysis.report.renderers.latex_text import escape, stand_ins

PAGE_WIDTH, PAGE_LINES = 345, 44  # what the article class holds, in points and in \footnotesize
SMALLER = 0.88  # \scriptsize, which spares a table that nearly fits from being cut
SURE_WIDTH, WIDEST_WHOLE = 320, 440  # points: what surely fits, and what is scaled down rather than cut
GUTTER, NARROWEST = 8, 70
LONGEST_NAME = 40
CAPTION_ROOM, CAPTION_LINE = (
    520,
    50,
)  # letters: what fits beside a full page, and what costs a line beyond that
MOST_WAITING = 16  # floats; LaTeX stops if too many wait for a page
WIDEST_COLUMN = 4  # inches; a wider figure spans both columns of a journal


def latex_table(table: Table) -> str:
    lines = ["% Needs \\usepackage{booktabs}."]
    taken = _overhang(full_caption(table))
    for index, columns in enumerate(_pieces(table.columns, taken)):
        caption = f"{bare_title(table)} (continued)." if index else full_caption(table)
        fits = _width(columns) <= PAGE_WIDTH and sum(_heights(columns)) <= PAGE_LINES - max(taken, 0)
        body = [
            r"\centering\setlength{\tabcolsep}{4pt}",
            *([r"\addtocounter{table}{-1}"] if index else []),
            rf"\caption{{{escape(caption)}}}",
            *([] if index else [rf"\label{{tab:{table.name}}}"]),
            r"\smallskip\footnotesize" if fits else r"\smallskip\scriptsize",
            *_within_the_page(columns),
        ]
        lines += [r"\begin{table}[htbp]", *stand_ins("".join(body)), *body, r"\end{table}"]
        if (index + 1) % MOST_WAITING == 0:
            lines.append(r"\clearpage")
    return "\n".join(lines) + "\n"


def latex_figure(figure: Figure) -> str:
    """A float that shows the figure at the width it was drawn for, or the line's width if that is less."""
    width = f"{figure.size[0]:g}in"
    float_kind = "figure*" if figure.size[0] > WIDEST_COLUMN else "figure"
    caption = escape(full_caption(figure))
    lines = [
        "% Needs \\usepackage{graphicx}.",
        rf"\begin{{{float_kind}}}[tbp]",
        *stand_ins(caption),
        r"\centering",
        rf"\includegraphics[width=\ifdim\linewidth<{width}\linewidth\else{width}\fi]{{{figure.name}.pdf}}",
        rf"\caption{{{caption}}}",
        rf"\label{{fig:{figure.name}}}",
        rf"\end{{{float_kind}}}",
    ]
    return "\n".join(lines) + "\n"


def latex_document(exhibits: Iterable[Table | Figure]) -> str:
    """A document of all the exhibits. A script other than Latin or Greek needs XeLaTeX and a font for it."""
    return "\n".join(
        [
            r"\documentclass{article}",
            r"\usepackage{booktabs,graphicx,iftex}",
            r"\ifXeTeX\IfFileExists{xeCJK.sty}{\usepackage{xeCJK}}{}\fi",
            r"\begin{document}",
            *(rf"\input{{{item.name}.tex}}\clearpage" for item in exhibits),
            r"\end{document}",
            "",
        ]
    )


def _within_the_page(columns: list[Column]) -> list[str]:
    """The tabular. Widths are only estimated, so LaTeX shrinks a wide one if it must and has graphicx."""
    if _width(columns) <= SURE_WIDTH:
        return list(_tabular(columns))
    return [
        r"\providecommand{\resizebox}[3]{#3}%",
        r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
        *list(_tabular(columns))[:-1],
        r"\end{tabular}}",
    ]


def _tabular(columns: list[Column]) -> Iterator[str]:
    alignments = "".join(
        f"p{{{_paragraph(column, columns):.0f}pt}}" if _wraps(column) else "l" if column.text else "r"
        for column in columns
    )
    yield r"\begin{tabular}{@{}" + alignments + "@{}}"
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


def _points(text: str) -> float:
    """An estimate of the width in \\footnotesize."""
    return sum(6.7 if c.isupper() or c in "<>=%&@#−m" else 3.2 if c in " .,()ilt" else 4.6 for c in text)


def _width(columns: list[Column]) -> float:
    return sum(map(_least_width, columns)) + GUTTER * (len(columns) - 1)


def _least_width(column: Column) -> float:
    if _wraps(column):
        return max([NARROWEST, *map(_points, " ".join(column.cells).split())])
    return max(map(_points, (column.heading, *column.cells)))


def _paragraph(column: Column, columns: list[Column]) -> float:
    """The width of a column that wraps."""
    return _least_width(column) + max(PAGE_WIDTH - _width(columns), 0) / sum(map(_wraps, columns))


def _heights(columns: list[Column]) -> list[float]:
    """The height of each row, in lines."""
    wrapping = [column for column in columns if _wraps(column)]
    if not wrapping:
        return [1.0] * len(columns[0].cells)
    widths = [0.85 * _paragraph(column, columns) for column in wrapping]
    return [
        1.5 + max(_points(cell) // width for cell, width in zip(row, widths, strict=True))
        for row in rows_of(wrapping)
    ]


def _overhang(caption: str) -> float:
    """The lines that a long caption takes from its table. A short one gives it a line."""
    return min(max((len(caption) - CAPTION_ROOM) / CAPTION_LINE, -1), PAGE_LINES / 2)


def _pieces(columns: list[Column], taken: float) -> Iterator[list[Column]]:
    """The table cut to the page, with the columns that name the rows repeated in each piece."""
    names = list(takewhile(lambda column: column.text, columns))
    pieces, is_cut = [names], _width(columns) > WIDEST_WHOLE
    for _, members in groupby(columns[len(names) :], key=lambda column: column.group or id(column)):
        group = list(members)
        if is_cut and pieces[-1] is not names and _width(pieces[-1] + group) * SMALLER > PAGE_WIDTH:
            pieces.append(names)
        pieces[-1] = pieces[-1] + group
    for piece in pieces:
        pages = [
            int(max(line + taken - 1, 0) * SMALLER // PAGE_LINES) for line in accumulate(_heights(piece))
        ]
        for page in dict.fromkeys(pages):
            rows = slice(bisect_left(pages, page), bisect_right(pages, page))
            yield [replace(column, cells=column.cells[rows]) for column in piece]
