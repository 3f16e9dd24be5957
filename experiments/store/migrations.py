"""Brings a store to the newest format. Step N, in formats/N.sql, leads from format N - 1 to N."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from nifsp.errors import InputError

STEPS = sorted(Path(__file__).with_name("formats").glob("*.sql"), key=lambda step: int(step.stem))
FORMAT = len(STEPS)
APPLICATION_ID = int.from_bytes(b"NIFS")


def upgrade(connection: sqlite3.Connection) -> None:
    """Applies the missing steps (all, if empty). Use a transaction, so a kill leaves the old format whole."""
    steps = STEPS[_format(connection) :]
    for step in steps:
        for statement in step.read_text().split(";\n"):  # `executescript` would commit
            connection.execute(statement)
    if steps:
        connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")
        connection.execute(f"PRAGMA user_version = {FORMAT}")


@contextmanager
def in_newest_format(connection: sqlite3.Connection, path: Path) -> Iterator[sqlite3.Connection]:
    """The store itself, or an upgraded temporary copy, so that reading never changes a folder."""
    [(tables, application, found)] = connection.execute(
        "SELECT (SELECT count(*) FROM sqlite_master), application_id, user_version"
        " FROM pragma_application_id, pragma_user_version"
    )
    if tables and (application != APPLICATION_ID or found < 1):
        raise InputError(f"{path} is not a store of nifsp.")
    if found > FORMAT:
        raise InputError(
            f"{path} has format {found}, newer than this nifsp reads (up to {FORMAT}). Upgrade nifsp."
        )
    if not tables or found == FORMAT:
        yield connection
        return
    with closing(sqlite3.connect("", isolation_level=None)) as copy:
        copy.execute("PRAGMA trusted_schema = OFF")
        connection.backup(copy)
        upgrade(copy)
        yield copy


def _format(connection: sqlite3.Connection) -> int:
    return int(connection.execute("PRAGMA user_version").fetchone()[0])
