"""A report's folder, which holds one report and may hold the user's files too."""

import logging
import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from hashlib import sha256
from itertools import count
from pathlib import Path
from urllib.parse import unquote

from nifsp.errors import InputError
from nifsp.wording import listed

MANIFEST = ".files"  # a line for each file of the report: its name, and the digest of what was written
INDEX, MANUSCRIPT, SET_ASIDE = "index.html", "manuscript", "set-aside"
IN_EVERY_REPORT = (
    *(INDEX, "tables.tex", "bests.csv", "conditions.csv"),
    *(f"{MANUSCRIPT}/all.tex", f"{MANUSCRIPT}/captions.txt"),
)
OUR_NAMES = re.compile(rf"(problems/\w[\w.-]*/)?({MANUSCRIPT}/)?[\w-]+\.(csv|tex|md|txt|pdf|svg|png|html)")
NAMED_IN_PAGE = re.compile(
    rf"<span>((?:{MANUSCRIPT}/)?[\w-]+)\.((?:csv|pdf)(?:, \.(?:tex|md|svg|png))+)</span>"
)
LINKED_IN_PAGE = re.compile(rf'<a href="(problems/[^"/]+)/{INDEX}">')

logger = logging.getLogger("nifsp")


def make_folder(folder: Path) -> None:
    with _writing(folder):
        folder.mkdir(parents=True, exist_ok=True)


def replace_report(folder: Path, files: Mapping[str, bytes], inputs: Collection[Path] = ()) -> None:
    """Removes the last report and then writes `files`, so that even a kill never leaves a mixture.

    The `inputs` stay as they are. A file in the way that is not as a report wrote it is moved, never lost.
    """
    make_folder(folder)
    with _writing(folder):
        earlier = _earlier_files(folder)
        read = {path.resolve() for path in inputs}
        spared = {name for name in (*earlier, *files) if (folder / name).resolve() in read}
        present = [name for name in sorted({*earlier, *files} - spared) if (folder / name).exists()]
        _set_aside(folder, [name for name in present if not _is_as_written(folder / name, earlier.get(name))])
        for name in present:
            (folder / name).unlink(missing_ok=True)
        inner = {parent for name in present for parent in Path(name).parents[:-1]}
        for path in sorted(inner, reverse=True):  # the deepest first; only an empty one goes
            with suppress(OSError):
                (folder / path).rmdir()

        new = {name: content for name, content in files.items() if name not in spared}
        digests = {name: earlier[name] for name in spared & set(earlier)}
        digests |= {name: _digest(content) for name, content in new.items()}
        lines = [f"{name} {digest}".strip() + "\n" for name, digest in sorted(digests.items())]
        (folder / MANIFEST).write_text("".join(lines), encoding="utf-8")
        for name in sorted(new, key=lambda name: name == INDEX):  # the page shows that all else is there
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(new[name])


def remove_report(folder: Path) -> bool:
    """Removes a report whose runs have changed, but not the user's files. False if there was no report."""
    with _writing(folder):
        if not _earlier_files(folder):
            return False
        replace_report(folder, {})
        (folder / MANIFEST).unlink()
    with suppress(OSError):
        folder.rmdir()
    return True


@contextmanager
def _writing(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"Cannot write the report to {folder}: {error.strerror}.") from error


def _earlier_files(folder: Path) -> dict[str, str]:
    """The last report's files with their digests, which are empty where none was recorded."""
    lines = (line.partition(" ") for line in _text(folder / MANIFEST).splitlines())
    files = {name: digest for name, _, digest in lines if OUR_NAMES.fullmatch(name)}
    if files:
        return {INDEX: ""} | files
    # A copy may have lost the hidden manifest. The page names the files, but cannot vouch for their bytes.
    named = NAMED_IN_PAGE.findall(page := _text(folder / INDEX))
    names = [f"{stem}.{suffix}" for stem, suffixes in named for suffix in suffixes.split(", .")]
    names += [
        f"{MANUSCRIPT}/{Path(stem).name}.{suffix}" for stem, _ in named for suffix in ("tex", "pdf", "png")
    ]
    for place in map(unquote, LINKED_IN_PAGE.findall(page)):
        if OUR_NAMES.fullmatch(f"{place}/{INDEX}"):
            names += [f"{place}/{name}" for name in _earlier_files(folder / place)]
    return dict.fromkeys([*names, *IN_EVERY_REPORT] if named else [], "unknown")


def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace") if path.is_file() else ""


def _digest(content: bytes) -> str:
    return sha256(content).hexdigest()[:16]


def _is_as_written(path: Path, digest: str | None) -> bool:
    return path.is_file() and digest in ("", _digest(path.read_bytes()))


def _set_aside(folder: Path, names: list[str]) -> None:
    if not names:
        return
    place = next(path for number in count(1) if not (path := folder / f"{SET_ASIDE}-{number}").exists())
    for name in names:
        (place / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).rename(place / name)
    logger.warning(f"Moved to {place}, as they may hold your own changes: {listed(names)}.")
