"""The report in a results folder, whose runs may change while it is drawn."""

import logging
from pathlib import Path
from typing import Any

from analysis import Report
from analysis.report.write import draft_report
from experiments.store.database import reading_study
from experiments.store.lock import is_locked, report_locked
from experiments.store.table import REPORT_FOLDER, refresh_files
from experiments.store.to_analysis import read_results

log = logging.getLogger("nifsp")


def report_in_place(folder: Path, best_known: Path | None, **options: Any) -> Report:
    """A report of a running study is written as it is, since the study removes it when it ends."""
    is_repeated = False
    with reading_study(folder) as (store, _):
        while True:
            version = store.version()
            refresh_files(folder, always=is_repeated)
            draft = draft_report(read_results(folder), folder / REPORT_FOLDER, best_known, **options)
            with report_locked(folder):
                if is_locked(folder) or store.version() == version:
                    return draft.write()
            log.info("The runs changed while the report was drawn, so it is drawn again.")
            is_repeated = True
