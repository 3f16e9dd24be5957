"""One instance of 7 jobs on 4 machines, and ways to write it down."""

from pathlib import Path

from openpyxl import Workbook

LAYOUTS = Path(__file__).with_name("layouts")
TIMES = [
    [94, 62, 68, 89],
    [58, 77, 83, 23],
    [6, 30, 29, 87],
    [91, 1, 50, 82],
    [14, 79, 12, 47],
    [81, 31, 34, 28],
    [72, 26, 99, 45],
]
BY_MACHINE = [list(column) for column in zip(*TIMES, strict=True)]
JOBS = ("bolt", "nut", "washer", "hinge", "bracket", "shaft", "gear")
MACHINES = ("cut", "press", "kiln", "pack")
HEADER = ["Job", *MACHINES]
BODY = [[job, *row] for job, row in zip(JOBS, TIMES, strict=True)]
NAMED = [HEADER, *BODY]
SUMS = [sum(column) for column in BY_MACHINE]
PAIRS = [[number for pair in enumerate(row) for number in pair] for row in TIMES]
OPERATIONS = [[job, machine, time] for job, *row in BODY for machine, time in zip(MACHINES, row, strict=True)]


def text(rows, separator=","):
    return "".join(separator.join("" if cell is None else str(cell) for cell in row) + "\n" for row in rows)


def spaced(rows):
    return text(rows, " ")


def turned(rows):
    return [list(column) for column in zip(*rows, strict=True)]


def with_column(rows, index, cells):
    return [[*row[:index], cell, *row[index:]] for row, cell in zip(rows, cells, strict=True)]


def with_cell(rows, row, column, cell):
    changed = [list(old) for old in rows]
    changed[row][column] = cell
    return changed


def workbook(**sheets):
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return book
