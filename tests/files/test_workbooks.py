"""What only a workbook can hold, and the limits on size."""

import gzip
import io
import re
import tracemalloc
from datetime import datetime, time, timedelta
from zipfile import ZIP_DEFLATED, ZipFile

import pytest

import nifsp
from nifsp import InputError
from tests.files.samples import BODY, HEADER, NAMED, TIMES, text, turned, with_cell, with_column, workbook


def edited(book, edit, part="sheet1.xml"):
    """The workbook's bytes, with the XML of one part passed through `edit`."""
    original = io.BytesIO(book if isinstance(book, bytes) else b"")
    if not isinstance(book, bytes):
        book.save(original)
    with (
        ZipFile(original) as old,
        ZipFile(changed := io.BytesIO(), "w", ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for name in old.namelist():
            new.writestr(name, edit(old.read(name)) if name.endswith(part) else old.read(name))
    return changed.getvalue()


def test_the_first_sheet_with_a_table_is_read_and_pick_takes_another(reading):
    book = workbook(Cover=[["Week", 14]], Old=[[1] * 9] * 9, Monday=NAMED, Tuesday=NAMED[:3])
    book["Old"].sheet_state = "hidden"
    found = reading(book)
    assert found.instance.times.tolist() == TIMES
    assert re.search("'Monday'.*--pick.*'Tuesday'", found.notes[0])
    assert [reading(book, pick=pick).instance.jobs for pick in ("tuesday", 4)] == [2, 2]
    with pytest.raises(InputError, match="Unknown sheet 'Friday'"):
        reading(book, pick="Friday")


def test_a_fault_on_the_first_sheet_is_not_hidden_by_a_good_second(reading):
    with pytest.raises(InputError, match="sheet 'Monday', row 3"):
        reading(workbook(Monday=with_cell(NAMED, 2, 2, None), Tuesday=NAMED))


def test_a_formula_counts_by_its_saved_value(reading):
    book = workbook(Plan=with_cell(NAMED, 1, 1, "=47*2"))
    saved = edited(book, lambda xml: re.sub(rb"<v ?/>|<v></v>", b"<v>94</v>", xml))
    assert reading(saved).instance.times.tolist() == TIMES


@pytest.mark.parametrize(
    "rows",
    [
        with_cell(NAMED, 1, 1, "=47*2"),
        with_column(TIMES, 4, ["=A1*2"] * 7),
        with_column(TIMES, 0, ["=B1*2"] * 7),
        [*TIMES, ["=A1*2"] * 4],
    ],
)
def test_a_formula_without_a_saved_value_is_refused(rows, reading):
    with pytest.raises(InputError, match="formula with no saved value"):
        reading(workbook(Plan=rows))


def with_zeros(book):
    """As XlsxWriter saves formulas: with the value 0, in a workbook that asks to be calculated."""
    return edited(book, lambda xml: re.sub(rb"<v ?/>|<v></v>", b"<v>0</v>", xml))


def test_a_placeholder_zero_is_no_time_but_a_calculated_zero_is(reading):
    unsaved = with_zeros(workbook(Plan=with_cell(NAMED, 1, 2, "=B2*0")))
    with pytest.raises(InputError, match=r"row 2 .*formula with no saved value"):
        reading(unsaved)
    calculated = edited(unsaved, lambda xml: xml.replace(b'fullCalcOnLoad="1"', b""), "workbook.xml")
    assert reading(calculated).instance.times.tolist() == with_cell(TIMES, 0, 1, 0)


@pytest.mark.parametrize("saved", [with_zeros, lambda book: book])
def test_a_first_sheet_of_formulas_is_not_passed_over(saved, reading):
    formulas = [HEADER, *([job, *["=Base!B2*2"] * 4] for job, *_ in BODY)]
    with pytest.raises(InputError, match=r"sheet 'Plan'.*formula with no saved value"):
        reading(saved(workbook(Plan=formulas, Base=NAMED)))


def test_a_merged_due_date_or_flag_holds_for_all_its_cells(reading):
    rows = [*with_column(NAMED, 5, ["Ship by", 200, None, 300, *[None] * 4]), ["NOIDLE", None, "x"]]
    for content, spans in ((rows[:-1], ["F2:F3"]), (turned(rows[:-1]), ["B6:C6"])):
        book = workbook(Plan=content)
        book["Plan"].merge_cells(*spans)
        assert reading(book, column="due=Ship by").instance.due_dates[:4] == (200, 200, 300, None)
    book = workbook(Plan=[["Plan", 14], *rows])
    for span in ("B1:E1", "C10:D10"):
        book["Plan"].merge_cells(span)
    instance = reading(book).instance
    assert (instance.times.tolist(), instance.no_idle) == (TIMES, (1, 2))


@pytest.mark.parametrize("number_format", [32, 33, "[M]", "[H]", "[mm]"])
def test_durations_in_any_number_format(number_format, reading):
    book = workbook(Plan=[HEADER, *([job, *(time / 1440 for time in row)] for job, *row in BODY)])
    for cell in (cell for row in book["Plan"]["B2:E8"] for cell in row):
        cell.number_format = "h:mm" if isinstance(number_format, int) else number_format
    content = edited(
        book, lambda xml: xml.replace(b'numFmtId="20"', b'numFmtId="%a"' % number_format), "styles.xml"
    )
    assert reading(content).instance.times.tolist() == TIMES


def test_a_sheet_of_setups_is_never_read_as_times(reading):
    found = reading(workbook(Setups=[[None, *"abc"], *([family, 5, 6, 7] for family in "abc")], Plan=NAMED))
    assert (found.instance.times.tolist(), found.instance.left_out) == (TIMES, ("setups",))


@pytest.mark.parametrize(
    "record", [lambda job: [5, 6], lambda job: {"id": job, "cut": 5, "press": 6, "kiln": 7}]
)
def test_too_many_records_are_refused_before_they_are_read(record):
    """The last one is faulty, and would be refused for that if it were reached."""
    jobs = {f"J{job}": record(job) for job in range(30_000)} | {"last": {"a": [1], "b": [2]}}
    with pytest.raises(InputError, match=r"30,001 jobs are past the limit"):
        nifsp.load({"jobs": jobs})


def test_totals_need_no_saved_value(reading):
    rows = [*with_column(NAMED, 5, ["Total", *["=SUM(B2:E2)"] * 7]), ["Total", *["=SUM(B2:B8)"] * 5]]
    assert reading(workbook(Plan=rows)).instance.times.tolist() == TIMES


@pytest.mark.parametrize(
    ("cell", "unit"),
    [
        (lambda count: time(*divmod(count, 60)), "minutes"),
        (lambda count: timedelta(minutes=count), "minutes"),
        (lambda count: timedelta(seconds=count), "seconds"),
    ],
)
def test_cells_formatted_as_durations(cell, unit, reading):
    found = reading(workbook(Plan=[HEADER, *([job, *map(cell, row)] for job, *row in BODY)]))
    assert found.instance.times.tolist() == TIMES
    assert unit in found.notes[0]


@pytest.mark.parametrize(
    "rows",
    [
        with_cell(NAMED, 1, 1, datetime(2031, 5, 1)),
        with_column(NAMED, 5, ["paint", *[datetime(1900, 3, 2)] * 7]),
        with_column(TIMES, 0, [datetime(1900, 3, day) for day in range(2, 9)]),
    ],
)
def test_numbers_that_became_dates_are_refused(rows, reading):
    with pytest.raises(InputError, match="is a date"):
        reading(workbook(Plan=rows))


def test_a_number_in_a_workbook_is_never_ambiguous(reading):
    found = reading(workbook(Plan=[["Job", "M1", "M2"], ["A", 1.234, "2,5"]]))
    assert (found.instance.times.tolist(), found.notes) == ([[1234, 2500]], [])


def test_hidden_rows_are_read_and_mentioned(reading):
    book = workbook(Plan=NAMED)
    book["Plan"].row_dimensions[3].hidden = True
    found = reading(book)
    assert found.instance.jobs == 7
    assert "hidden" in found.notes[0]


def test_csv_pasted_into_one_column(reading):
    assert (
        reading(workbook(Plan=[[line] for line in text(NAMED).splitlines()])).instance.times.tolist() == TIMES
    )


@pytest.mark.parametrize("claim", [b"A1:B2", b"A1:XFD1048576"])
def test_the_size_that_a_sheet_claims_is_not_believed(claim, reading):
    assert (
        reading(
            edited(workbook(Plan=NAMED), lambda xml: xml.replace(b"A1:E8", claim))
        ).instance.times.tolist()
        == TIMES
    )


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lambda: edited(workbook(Plan=NAMED), lambda xml: xml[:-300]), "damaged"),
        (lambda: edited(workbook(Plan=NAMED), bytes)[:-100], "damaged"),
        (
            lambda: edited(workbook(Plan=NAMED), lambda xml: b'<!DOCTYPE a [<!ENTITY a "b">]>' + xml),
            "damaged",
        ),
        (lambda: b"\xd0\xcf\x11\xe0" + bytes(600), "old xls"),
        (lambda: workbook(Plan=[]), "is empty"),
    ],
)
def test_unreadable_workbooks(content, cause, reading):
    with pytest.raises(InputError, match=cause):
        reading(content())


def padded(filler):
    return edited(workbook(Plan=NAMED), lambda xml: xml.replace(b"</sheetData>", filler + b"</sheetData>"))


@pytest.mark.parametrize(
    "content",
    [
        lambda: b"2000000000 500\n1 2 3\n",
        lambda: b"7 1001\n1 2 3\n",
        lambda: b"30000 200\n" + (b"12 " * 200 + b"\n") * 30_000,
        lambda: (b"12," * 200 + b"\n") * 30_000,
        lambda: gzip.compress(b"1" * 2**24, 1) * 17,
        lambda: padded(b" " * 2**26),
        lambda: padded(
            b"".join(b'<row r="%d">%s</row>' % (row, b'<c s="0"/>' * 12) for row in range(9, 100_000))
        ),
        lambda: padded(
            b"".join(b'<row r="%d"><c r="XFD%d"><v>1</v></c></row>' % (row, row) for row in range(9, 9000))
        ),
        lambda: padded(b'<row r="999999999"><c><v>1</v></c></row>'),
    ],
    ids=[
        "header",
        "machines",
        "large file",
        "large table",
        "gzip",
        "blanks",
        "empty cells",
        "far column",
        "far row",
    ],
)
def test_past_the_limits_is_refused_in_little_memory(content, save):
    path = save(content())
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="past the limit"):
            nifsp.load(path)
        assert tracemalloc.get_traced_memory()[1] < 16 * 2**20
    finally:
        tracemalloc.stop()


def test_a_header_within_the_limits_reserves_nothing(save):
    with pytest.raises(InputError, match="announces 20,000 jobs on 1,000 machines"):
        nifsp.load(save("20000 1000\n1 2 3\n"))


@pytest.mark.parametrize(("jobs", "machines"), [(20_000, 3), (3, 1_000)])
def test_the_limits_themselves_are_allowed(jobs, machines, save):
    row = " ".join(["7"] * machines) + "\n"
    assert nifsp.load(save(f"{jobs} {machines}\n" + row * jobs)).times.shape == (jobs, machines)
