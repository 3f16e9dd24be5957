"""`nifsp report`"""

from pathlib import Path
from typing import Annotated, Any

import typer

from experiments.cli.one_instance import options_under
from nifsp import InputError

_of_table = options_under("Reading a table of runs")


def report(
    results: Annotated[
        list[Path],
        typer.Argument(metavar="DIR|RUNS.csv...", help="Results folders, and CSV or xlsx tables of runs."),
    ],
    out: Annotated[
        Path | None,
        typer.Option(help="The report's folder.", show_default="DIR/report, or ./report for several"),
    ] = None,
    best_known: Annotated[
        Path | None,
        typer.Option(
            help="A table with the columns instance and value; or built-in, to match ours by name.",
            show_default="the built-in table, where the times match",
        ),
    ] = None,
    built_in: Annotated[
        bool, typer.Option(help="Use the built-in best known values and bounds, where the times match.")
    ] = True,
    alpha: Annotated[
        float | None,
        typer.Option(
            help="The level of the tests; 0.01 gives 99% intervals.", show_default="the study's, or 0.05"
        ),
    ] = None,
    control: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="Compare each other algorithm with this one.", show_default="the study's"
        ),
    ] = None,
    against: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="An earlier study, for a comparison of before and after."),
    ] = None,
    shop: Annotated[str | None, _of_table("The shop that the runs are of.", metavar="NAME")] = None,
    objective: Annotated[str | None, _of_table("makespan, flowtime, tardiness, ...", metavar="NAME")] = None,
    rpd: Annotated[bool | None, _of_table("Whether the figures are RPDs.", "--rpd/--no-rpd")] = None,
    column: Annotated[
        list[str] | None,
        _of_table(
            "The column with a role, such as instance, algorithm, value, rpd, t or replicate.",
            metavar="ROLE=HEADING",
        ),
    ] = None,
    algorithms: Annotated[
        list[str] | None,
        _of_table("Exactly these columns each hold an algorithm's results.", metavar="GA,SA"),
    ] = None,
    swept: Annotated[
        list[str] | None, _of_table("Exactly these columns are swept parameters.", metavar="HEADINGS")
    ] = None,
    ignore: Annotated[list[str] | None, _of_table("Leave this column out.", metavar="HEADING")] = None,
    pick: Annotated[
        list[str] | None, _of_table("A sheet to read; repeat it to join several.", metavar="NAME|N")
    ] = None,
    decimal: Annotated[str | None, _of_table("The decimal mark, as in 1,234.", metavar=".|,")] = None,
    encoding: Annotated[
        str | None, _of_table("The encoding of a file that is not in Unicode.", metavar="NAME")
    ] = None,
) -> None:
    """Write the tables, figures and index.html of a study, finished or not."""
    import analysis
    from experiments import load_study
    from experiments.display.printing import console
    from experiments.reporting import read_sources, report_in_place
    from experiments.store.database import has_store, holds_several

    given = {"shop": shop, "objective": objective, "rpd": rpd, "ignore": ignore or None}
    given |= {"pick": pick or None, "decimal": decimal, "encoding": encoding}
    given |= {"columns": column or None, "algorithms": algorithms or None, "swept": swept or None}
    options = {name: value for name, value in given.items() if value is not None}
    first, is_one = results[0], len(results) == 1
    if options and all(path.is_dir() for path in results):
        option = next(iter(options)).replace("columns", "column")
        raise InputError(f"--{option} is for a table of runs, and {first} is a folder.")
    asked: dict[str, Any] = {"built_in": built_in, "alpha": alpha, "control": control}
    asked["against"] = load_study(against) if against else None
    out = out or (Path() if not is_one else first if first.is_dir() else first.parent) / "report"
    is_store = is_one and (has_store(first) or holds_several(first))
    if is_store and out.resolve() == (first / "report").resolve():
        written = report_in_place(first, best_known, **asked)
    else:
        written = analysis.write_report(read_sources(results, options), out, best_known, **asked)
    console().print(written, crop=False)
    print(f"Report: {written.index}")
