"""Says where a user's function went wrong."""

import linecache
import re
from collections.abc import Mapping
from pathlib import Path
from traceback import walk_tb
from types import FunctionType
from typing import Any

from nifsp.rules.functions import with_helpers


def place(file: str, line: int, names: Mapping[str, Any]) -> str:
    """The line, with its text. `names` are the globals there, which hold the text of a stored rule."""
    lines = names["__text__"].split("\n") if names.get("__text__") else linecache.getlines(file)
    return f"{file}, line {line}" + (f": {lines[line - 1].strip()}" if 0 < line <= len(lines) else "")


def explained(error: BaseException) -> str:
    """The error's type and message, with the last line of the user's code that it passed through."""
    frames = [(frame, line) for frame, line in walk_tb(error.__traceback__) if "__text__" in frame.f_globals]
    where = [f"\n  {place(frame.f_code.co_filename, line, frame.f_globals)}" for frame, line in frames[-1:]]
    return "".join([f"{type(error).__name__}: {error}", *where])


def not_compiled(function: FunctionType, error: Exception) -> str:
    """Cuts Numba's long message to its first cause, and the first line of the user's code in it."""
    message = re.sub(r"\x1b\[[\d;]*m", "", str(error))
    lines = [line.strip() for line in message.splitlines() if not line.startswith(("Failed in", "- Resol"))]
    cause, *details = [line for line in lines if line] or [type(error).__name__]
    if details and details[0].startswith(">>>"):
        cause = f"Numba does not support {details[0].removeprefix('>>> ')}"
    if "readonly array" in cause and re.search(r"set_?item|modify", cause):
        cause = "The arrays that a rule is given cannot be changed. Make a copy first"

    mentions = [(len(message), function.__code__.co_firstlineno, function)]
    for one in with_helpers(function):
        file = re.escape(Path(one.__code__.co_filename).name)
        if found := re.search(rf'(?<![\w.]){file}(?: \(|", line )(\d+)', message):
            mentions.append((found.start(), int(found[1]), one))
    _, line, culprit = min(mentions, key=lambda mention: mention[0])
    return f"{cause:.400}\n  {place(culprit.__code__.co_filename, line, culprit.__globals__)}"
