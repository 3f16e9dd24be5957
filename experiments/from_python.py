"""`nifsp run` for a script or a notebook."""

import logging
import os
import signal
from collections.abc import Mapping
from pathlib import Path
from types import NoneType
from typing import Any

import numpy as np
import pandas as pd

from analysis import Study
from experiments.display.printing import LISTED, console
from experiments.planning.overrides import Override
from experiments.records import FROM_PYTHON
from experiments.reporting import report_in_place
from experiments.settings import RULE_KEYS
from experiments.store.to_analysis import read_results
from experiments.streams import showing_notices
from experiments.study import carry_out
from nifsp.errors import InputError
from nifsp.rules.text import text_of
from nifsp.wording import counted

PLAIN_KINDS = (str, int, float, NoneType, os.PathLike, range, np.ndarray, np.generic)

log = logging.getLogger("nifsp")


def run(
    study: str | os.PathLike[str], config_dir: str | os.PathLike[str] | None, given: dict[str, Any]
) -> Study:
    overrides = _Overrides(given).as_data
    with showing_notices(unless_configured=True):
        ending = carry_out(os.fspath(study), overrides, Path(config_dir) if config_dir else None)
        if ending.stopped_by:
            log.info("Stopped. The finished runs are in %s; the same call goes on.", ending.out)
            signal.raise_signal(ending.stopped_by)  # now to the caller's own handler
            raise KeyboardInterrupt
        if ending.failed:
            log.warning(
                "%s failed; retry_failed=True tries again.\n  %s",
                *(counted(ending.failed, "run"), "\n  ".join(ending.failures[:LISTED])),
            )
        if ending.wants_report:
            written = report_in_place(ending.out, None)
            console().print(written, crop=False)
            print(f"Report: {written.index}")
        return Study(pd.DataFrame()) if ending.is_dry else read_results(ending.out)


class _Overrides:
    """Turns keywords into overrides. An algorithm's function becomes a name, with its text in `sources`."""

    def __init__(self, given: dict[str, Any]) -> None:
        self._sources: dict[str, str] = {}
        self._listed: dict[str, dict[str, str]] = {}
        pairs = [(key, self._named(key, value)) for key, value in given.items()]
        added = [("algorithm", self._listed), ("sources", self._sources)]
        self.as_data: list[Override] = [*((key, value) for key, value in added if value), *pairs]

    def _named(self, key: str, value: Any) -> Any:
        if isinstance(value, Mapping):
            return {name: self._named(f"{key}.{name}", item) for name, item in value.items()}
        if isinstance(value, list | tuple):
            return [self._named(key, item) for item in value]
        if isinstance(value, PLAIN_KINDS):
            return value
        if not callable(value):
            raise InputError(
                f"{key} cannot be a {type(value).__name__}. Give text, numbers, paths, lists or dictionaries."
            )
        first, *inner = key.split(".")
        if first != "algorithm" and key.rpartition(".")[2] in RULE_KEYS:
            return value  # the text of a shop or an objective is stored later, when the study is planned
        is_listed = key in ("algorithms", "algorithm")
        if not (is_listed or (first == "algorithm" and inner[1:] == ["function"])):
            raise InputError(f"{key} cannot be a function. Only an algorithm, a shop or an objective can.")
        text, name = text_of(value), f"{FROM_PYTHON}:{value.__name__}"
        if self._sources.setdefault(name, text) != text:
            raise InputError(f"Two different functions are named {value.__name__}. Rename one.")
        if is_listed:
            self._listed[value.__name__] = {"function": name}
        return value.__name__ if is_listed else name
