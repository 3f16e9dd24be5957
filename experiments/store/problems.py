"""A study of several problems is a folder that holds an ordinary results folder for each."""

import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from experiments.store.database import (
    PROBLEMS,
    PROBLEMS_FILE,
    STORE_FILE,
    check_writable,
    has_store,
    holds_several,
)
from experiments.store.lock import locked
from nifsp.errors import InputError
from nifsp.formats import write_text

FACTS = "study.json"  # of a published folder


def problem_folders(folder: Path) -> dict[str, Path]:
    """The folders of the problems that have begun, by name, in order. Empty for a study of one problem."""
    if not holds_several(folder):
        return {}
    begun = sorted(
        store.parent for store in (folder / PROBLEMS).glob(f"*/{STORE_FILE}") if store.stat().st_size
    )
    found = {one.name: one for one in begun}
    return {name: found[name] for name in [*_names(folder), *found] if name in found}


def results_folders(folder: Path) -> dict[str, Path]:
    """Each problem's results folder, by name. A study of one problem gives its own, under the name ""."""
    return problem_folders(folder) or {"": folder}


def is_published(folder: Path) -> bool:
    return not has_store(folder) and (folder / FACTS).is_file()


def study_folders(folder: Path) -> dict[str, Path]:
    """As `results_folders`, but the study may be a published one."""
    if not is_published(folder):
        return results_folders(folder)
    from analysis.inputs.archive import saved_problems  # pandas is slow to import

    return saved_problems(folder) or {"": folder}


def whole_of(folder: Path) -> Path | None:
    """The folder of the whole study, if `folder` holds one of its problems. Otherwise None."""
    return (
        folder.parent.parent
        if folder.parent.name == PROBLEMS and holds_several(folder.parent.parent)
        else None
    )


@contextmanager
def writing_several(folder: Path) -> Iterator[None]:
    check_writable(folder, of_several=True)
    (folder / PROBLEMS).mkdir(parents=True, exist_ok=True)
    with locked(folder):
        yield


def note_problems(folder: Path, names: Iterable[str]) -> None:
    """Writes the list of problems. The latest command sets the order, unless it has only some of them."""
    new, earlier = list(names), _names(folder) if holds_several(folder) else []
    order = new if set(new) >= set(earlier) else list(dict.fromkeys([*earlier, *new]))
    if order != earlier:
        write_text(folder / PROBLEMS_FILE, json.dumps(order, ensure_ascii=False, indent=1) + "\n")


def _names(folder: Path) -> list[str]:
    try:
        return [str(name) for name in json.loads((folder / PROBLEMS_FILE).read_bytes())]
    except (TypeError, ValueError):
        raise InputError(
            f"{folder / PROBLEMS_FILE} is damaged. It must be a JSON list of names, or []."
        ) from None
