"""The reader's messages advise options such as --encoding. Some files are read where there are none."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from nifsp.errors import InputError

_ADVICE = re.compile(r"[;.] [^;.]*--\w+.*")


@contextmanager
def without_advice(notes: list[str]) -> Iterator[None]:
    """For a file to which the command's options do not apply: takes them out of its errors and notes.

    Example:
        >>> with nifsp.formats.without_advice(notes := ["Read as Latin-1. Give --encoding to change that."]):
        ...     pass
        >>> notes
        ['Read as Latin-1.']
    """
    try:
        yield
    except InputError as error:
        raise InputError(_ADVICE.sub(".", str(error))) from error
    notes[:] = [_ADVICE.sub(".", note) for note in notes]


def advised_for_a_set(message: str) -> str:
    """Says how a file of a set can be given the options that the message names."""
    named = set(re.findall(r"(?<![\w-])--([a-z]+)", message))
    if named & {"machines", "column"}:
        return f"{message} A set takes only --machines and --column, which a study has as keys."
    if named:
        return (
            f"{message} A set takes only --machines and --column, so put a converted file in its place: "
            "`nifsp show FILE OPTIONS --json > NEW.json`."
        )
    return message
