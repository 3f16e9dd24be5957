"""The instances in a user's file or folder."""

import logging
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from os import PathLike
from pathlib import Path

from nifsp.errors import InputError
from nifsp.formats.building.posing import posed_in_a_set
from nifsp.formats.outcome import Reading, TableOfInstancesError
from nifsp.formats.pipeline import read_file
from nifsp.formats.read_options import Options, advised_for_a_set
from nifsp.sets.generated import taillards_recipe
from nifsp.wording import listed

logger = logging.getLogger("nifsp")
_NO_INSTANCE = re.compile(
    r"(?i)(?:readme|licen[cs]e|copying|notice|citation|makefile|best[-_ ]?known)(?:[-_.].*)?"
    r"|thumbs\.db|desktop\.ini"
    r"|.*\.(?:md|rst|pdf|html?|docx?|png|jpe?g|svg|py|sh|ya?ml|toml|log|bib|tex|zip|tar|tar\.\w+|tgz|7z|bak)|.*~"
)
_HIDDEN = (".", "~$", "__MACOSX")


def natural_key(name: str) -> list[str | int]:
    """Sorts "ta2" before "ta10"."""
    return [
        int(part) if index % 2 else part
        for index, part in enumerate(re.split(r"(\d{1,99})", name.casefold()))
    ]


def read_named(path: Path, options: Options) -> tuple[list[Reading], bool]:
    """`read_file`, with the usual names for Taillard's instances, which his files of ten do not give."""
    readings, picked = read_file(path, options)
    return [_with_usual_name(reading) for reading in readings] if len(readings) > 1 else readings, picked


def _with_usual_name(reading: Reading) -> Reading:
    recipe = taillards_recipe(reading.instance) if reading.instance.is_no_idle_makespan else None
    return reading.named(recipe.name) if recipe else reading


def read_instances(path: Path, options: Options) -> list[Reading]:
    """All instances of a file, or of a folder and the folders in it. One bad file refuses the set."""
    try:
        read = (
            _read_folder(path, options)
            if path.is_dir()
            else [(path, each) for each in read_named(path, options)[0]]
        )
        found = [(file, _posed(file, reading, options)) for file, reading in read]
    except InputError as error:
        raise InputError(advised_for_a_set(str(error))) from error
    if not found:
        raise InputError(f"The folder {path} holds no instance files.")
    notes = defaultdict(list)
    for file, reading in found:
        for note in reading.notes:
            notes[note].append(file.name)
    for note, names in notes.items():
        logger.warning("%s: %s", listed(dict.fromkeys(names), 3), advised_for_a_set(note))
    return sorted(_distinct(found, path), key=lambda reading: natural_key(reading.instance.name))


def _posed(file: Path, reading: Reading, options: Options) -> Reading:
    try:
        return posed_in_a_set(reading, options)
    except InputError as error:
        raise InputError(f"For {file.name}: {error}") from error


def _read_folder(folder: Path, options: Options) -> Iterator[tuple[Path, Reading]]:
    skipped, setups = [], options._problem.get("setups")
    of_setups = Path(setups).expanduser().resolve() if isinstance(setups, str | PathLike) else None
    for file in sorted(folder.rglob("*")):
        if any(part.startswith(_HIDDEN) for part in file.relative_to(folder).parts) or not file.is_file():
            continue
        if file.resolve() == of_setups:
            continue
        try:
            readings = [] if _NO_INSTANCE.fullmatch(file.name) else read_named(file, options)[0]
        except TableOfInstancesError:
            readings = []
        yield from ((file, reading) for reading in readings)
        if not readings:
            skipped.append(file.name)
    if skipped:
        logger.warning("%s: not read as instances: %s.", folder.name, listed(skipped))


def _distinct(found: list[tuple[Path, Reading]], root: Path) -> list[Reading]:
    """Drops copies and renames namesakes after their files, since results are reported by name."""
    unique: dict[tuple[str, str], tuple[Path, Reading]] = {}
    for file, reading in found:
        first, _ = kept = unique.setdefault(
            (reading.instance.name, reading.instance.fingerprint), (file, reading)
        )
        if kept[1] is not reading:
            logger.warning(
                "%s: %s is also in %s, and counts once.", file.name, reading.instance.name, first.name
            )
    uses = Counter(name for name, _ in unique)
    per_file = Counter(file for file, _ in found)
    seen: Counter[Path] = Counter()
    readings = []
    for file, reading in unique.values():
        seen[file] += 1
        if uses[reading.instance.name] > 1:
            where = "_".join(file.relative_to(root).parts) or file.name
            reading = reading.named(where if per_file[file] == 1 else f"{where}_{seen[file]}")
        readings.append(reading)
    return readings
