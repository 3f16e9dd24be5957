"""What `nifsp report` reads, and the report in a results folder whose runs may change meanwhile."""

import logging
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from analysis import Report, Study, join_studies, read_study
from analysis.model.problem_columns import kept_apart
from analysis.report.write import draft_report
from experiments.store.database import reading_study
from experiments.store.lock import is_locked, report_locked
from experiments.store.problems import results_folders
from experiments.store.table import REPORT_FOLDER, refresh_files
from experiments.store.to_analysis import read_results

log = logging.getLogger("nifsp")


def read_sources(paths: Sequence[Path], options: Mapping[str, Any]) -> Study:
    """Folders and tables as one study. `options` are for the tables."""
    studies = [read_results(path) if path.is_dir() else read_study(path, **options) for path in paths]
    if len(studies) == 1:
        return studies[0]
    names = [path.resolve().name for path in paths]
    # Every study's table is runs.csv, so such a file goes by its folder.
    names = [
        f"{path.resolve().parent.name}/{name}" if name.startswith("runs.") or names.count(name) > 1 else name
        for path, name in zip(paths, names, strict=True)
    ]
    return join_studies(dict(zip(kept_apart(names), studies, strict=True)))


def report_in_place(folder: Path, best_known: Path | None, **options: Any) -> Report:
    """Writes the folder's report, anew if the runs changed, unless a running study will remove it anyway."""
    is_repeated = False
    while True:
        with ExitStack() as stack:
            folders = results_folders(folder)
            stores = [stack.enter_context(reading_study(one))[0] for one in folders.values()]
            versions = [store.version() for store in stores]
            refresh_files(folder, always=is_repeated)
            draft = draft_report(read_results(folder), folder / REPORT_FOLDER, best_known, **options)
            with report_locked(folder):
                is_current = (
                    results_folders(folder) == folders and [one.version() for one in stores] == versions
                )
                if is_locked(folder) or is_current:
                    return draft.write()
        log.info("The runs changed while the report was drawn, so it is drawn again.")
        is_repeated = True
