"""A store keeps paths relative to its own folder, so that it can be moved and handed over."""

import os
from pathlib import Path


def from_folder(path: str, folder: Path) -> str:
    """Makes an absolute path relative to `folder`, starting with a dot. All else, as a set's name, stays."""
    if not os.path.isabs(path):
        return path
    relative = Path(os.path.relpath(Path(path).resolve(), folder.resolve()))
    return str(relative) if relative.parts[:1] in ((), ("..",)) else f"./{relative}"


def located(stored: str, folder: Path, holding: str = "") -> str:
    """The absolute path for what `from_folder` gave, or for an absolute one of an earlier version.

    If the store or the target has moved alone, the end of the path is looked for in the current folder.
    `holding` names a file by which the right folder is known.
    """
    if not stored.startswith((".", os.sep)):
        return stored
    expected = Path(os.path.normpath(folder.resolve() / stored))
    names = [name for name in Path(stored).parts if name not in ("..", os.sep)]
    endings = [names[start:] for start in range(len(names) + bool(holding))]
    places = [expected, *(Path.cwd().joinpath(*ending) for ending in endings)]
    return str(next((place for place in places if os.path.exists(place / holding)), expected))
