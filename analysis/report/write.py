"""Makes the files of a study's report, and writes them."""

import logging
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

from analysis.inputs.archive import problem_places
from analysis.model.csv_export import csv_bytes
from analysis.model.study import Study
from analysis.plots.canvas import fonts_for
from analysis.report.exhibits import Front, Section, Table, answer_of, exhibits_of
from analysis.report.folder import INDEX, make_folder, replace_report
from analysis.report.protocol import front_of, warnings
from analysis.report.records import records
from analysis.report.renderers.files import report_files
from analysis.report.renderers.terminal import Report
from analysis.report.sections import sections_of
from analysis.report.sections.overview import overview
from analysis.scoring.against import replacement
from analysis.scoring.control import check_control
from analysis.scoring.problems import score_problems
from analysis.scoring.scores import Scores

logger = logging.getLogger("nifsp")


def write_report(
    study: Study,
    out_dir: str | PathLike,
    best_known: str | PathLike | None = None,
    *,
    built_in: bool = True,
    alpha: float | None = None,
    against: Study | None = None,
    control: str | None = None,
) -> Report:
    """Writes index.html, and each table and figure in three formats, in place of the report in `out_dir`.

    `best_known` and `built_in` choose the reference values, and `alpha` the tests' level, as in `score`.
    `control` names the algorithm that each other one is held against, in place of the study's own.
    Several problems get one page of them all, and each its own report in problems/NAME.
    With `against`, the report also says what changes in that study if this one's runs replace its own.

    Returns:
        The page's path, the findings and the caveats.

    Raises:
        InputError: As `score` does, and if the folder cannot be written.

    Example:
        >>> analysis.write_report(analysis.read_study("runs.csv"), "report").index  # doctest: +SKIP
        PosixPath('report/index.html')
    """
    return draft_report(
        study, out_dir, best_known, built_in=built_in, alpha=alpha, against=against, control=control
    ).write()


@dataclass(frozen=True)
class Draft:
    """A report that is drawn, which takes long, and not yet written, which is quick."""

    report: Report
    files: dict[str, bytes]
    inputs: list[Path]

    def write(self) -> Report:
        replace_report(self.report.index.parent, self.files, self.inputs)
        return self.report


def draft_report(
    study: Study,
    out_dir: str | PathLike,
    best_known: str | PathLike | None,
    *,
    built_in: bool = True,
    alpha: float | None = None,
    against: Study | None = None,
    control: str | None = None,
) -> Draft:
    study = replace(study, alpha=study.alpha if alpha is None else alpha, control=control or study.control)
    check_control(study)
    problems = score_problems(study, best_known, built_in=built_in)
    replaced = replacement(study, against, best_known, built_in=built_in) if against else None
    make_folder(folder := Path(out_dir))
    if missing := "".join(dict.fromkeys("".join(fonts_for(scores)[1] for scores in problems.values()))):
        logger.warning(
            f"No installed font has {missing[:20]}, so the figures show boxes there; the tables are not "
            "affected. Install a font that has them (for Chinese, Noto Sans CJK), and delete matplotlib's "
            "fontlist cache."
        )
    files: dict[str, bytes] = {}
    if study.problems:
        places = problem_places(problems)
        for name, scores in problems.items():
            own = _files(front_of(scores), sections_of(scores), [scores])
            files |= {f"{places[name]}/{path}": content for path, content in own.items()}
        front, sections, warned = overview(study, problems)
        front = replace(front, links={name: f"{place}/{INDEX}" for name, place in places.items()})
    else:
        (scores,) = problems.values()
        front, sections, warned = front_of(scores), sections_of(scores, replaced), warnings(scores)
    files |= _files(front, sections, list(problems.values()))
    report = Report(
        index=folder / INDEX,
        findings=tuple(finding for section in sections for finding in section.findings),
        caveats=tuple(front.caveats),
        _tables=tuple(item for item in exhibits_of(sections) if isinstance(item, Table) and item.main),
        _source=front.conditions,
        _verdict=tuple(answer_of(sections)),
        _warnings=tuple(warned),
    )
    return Draft(report, files, [] if best_known is None else [Path(best_known)])


def _files(front: Front, sections: list[Section], problems: list[Scores]) -> dict[str, bytes]:
    tables = {f"{name}.csv": csv_bytes(table) for name, table in records(problems).items()}
    return tables | report_files(front, sections)
