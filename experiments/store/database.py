"""The SQLite file of a results folder.

It keeps SQLite's rollback journal, which unlike a write-ahead log works on a cluster's network disk.
A reader there holds up the writer, so long reads go page by page.
"""

import json
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from analysis.model.statuses import FAILED
from experiments.records import Contestant, Finished, Outcome, PackedInstance, Run
from experiments.store.header import Header, Protocol
from experiments.store.lock import lacks_locks, locked
from experiments.store.migrations import in_newest_format, upgrade
from experiments.store.paths import from_folder, located
from nifsp.errors import InputError

STORE_FILE = "study.sqlite"
# A study of several problems has no store, but a list of their names, and a results folder for each.
PROBLEMS_FILE, PROBLEMS = "problems.json", "problems"
BUSY_SECONDS = 600
PAGE = 2000

_COLUMNS = (*Run._fields, *Outcome._fields)
_ALGORITHM_COLUMNS = ("name", "definition", "folder")
_BLOBS = ("sequence", "trace", "trace_effort")


class Planned(NamedTuple):
    id: str
    algorithm: str
    budget_seconds: float | None
    in_shard: bool


class Store:
    """A study's database. An older format is read from the copy `newest` until `begin` upgrades the file."""

    def __init__(self, file: sqlite3.Connection, newest: sqlite3.Connection, folder: Path) -> None:
        self._file, self._db, self._folder = file, newest, folder

    def query(self, sql: str, *values: object) -> list[Any]:
        return self._db.execute(sql, values).fetchall()

    def header(self) -> Header | None:
        """The stored header, or None until a study has begun."""
        with self._transaction("DEFERRED"):
            if not self.query("SELECT 1 FROM sqlite_master"):
                return None
            try:
                [(protocol, config)] = self.query("SELECT protocol, config FROM study")
                instances = self._select("instances", PackedInstance._fields)
                algorithms = self._select("algorithms", _ALGORITHM_COLUMNS)
                protocol = Protocol.from_json(protocol)
                contestants = [
                    Contestant(name, json.loads(text), folder) for name, text, folder in algorithms
                ]
                return Header(
                    replace(protocol, instance_source=located(protocol.instance_source, self._folder)),
                    config,
                    {row[0]: PackedInstance(*row) for row in instances},
                    {
                        one.name: replace(one, folder=located(one.folder, self._folder, one.own_file))
                        for one in contestants
                    },
                )
            except (AttributeError, TypeError, ValueError) as error:
                raise sqlite3.DatabaseError(error) from None

    def version(self) -> int:
        """A number that changes whenever another connection writes."""
        return int(self._file.execute("PRAGMA data_version").fetchall()[0][0])

    def statuses(self) -> dict[str, bool]:
        """Whether each stored run gave a result, by id."""
        return dict(self.query("SELECT id, status != ? FROM runs", FAILED))

    def algorithms_with_results(self) -> set[str]:
        return {
            name for (name,) in self.query("SELECT DISTINCT algorithm FROM runs WHERE status != ?", FAILED)
        }

    def environments(self) -> dict[int, str]:
        return dict(self.query("SELECT id, description FROM environments"))

    def plan(self) -> list[Planned]:
        return [Planned(*row) for row in self._select("plan", Planned._fields)]

    def planned_count(self) -> int:
        """The number of stored runs, plus those of the latest plan that are still missing."""
        missing = "SELECT count(*) FROM plan WHERE id NOT IN (SELECT id FROM runs)"
        return int(self.query(f"SELECT (SELECT count(*) FROM runs) + ({missing})")[0][0])

    def finished(self, with_blobs: bool = True) -> Iterator[Finished]:
        """The stored runs with their outcomes, in the order in which they were stored."""
        columns = [name if with_blobs or name not in _BLOBS else "NULL" for name in _COLUMNS]
        sql = f"SELECT rowid, {', '.join(columns)} FROM runs WHERE rowid > ? ORDER BY rowid LIMIT {PAGE}"
        last, middle = 0, 1 + len(Run._fields)
        while len(page := self.query(sql, last)):
            environments = self.environments()
            for row in page:
                yield Run(*row[1:middle]), Outcome._make((*row[middle:-1], environments.get(row[-1], "{}")))
            if len(page) < PAGE:
                return
            last = page[-1][0]

    def sequence(self, run_id: str) -> bytes:
        return bytes(self.query("SELECT sequence FROM runs WHERE id = ?", run_id)[0][0])

    def begin(self, header: Header, plan: Iterable[Planned], discard: Iterable[str] = ()) -> None:
        """Stores the header and plan, and deletes the runs of the algorithms in `discard`, all or nothing."""
        self._db = self._file
        with self._transaction():
            upgrade(self._db)
            self._db.executemany("DELETE FROM runs WHERE algorithm = ?", zip(discard))
            for table in ("study", "algorithms", "plan"):
                self.query(f"DELETE FROM {table}")
            source = from_folder(header.protocol.instance_source, self._folder)
            protocol = replace(header.protocol, instance_source=source)
            self._insert("study", ("protocol", "config"), [(protocol.as_json(), header.config)])
            self._insert("instances", PackedInstance._fields, header.instances.values(), "IGNORE")
            contestants = header.contestants.values()
            rows = [
                (one.name, json.dumps(one.definition), from_folder(one.folder, self._folder))
                for one in contestants
            ]
            self._insert("algorithms", _ALGORITHM_COLUMNS, rows)
            self._insert("plan", Planned._fields, plan)

    def replan(self, plan: Iterable[Planned], contestants: Iterable[Contestant]) -> None:
        """Replaces the plan and the algorithms' definitions, which a race changes as it goes."""
        with self._transaction():
            definitions = [(json.dumps(one.definition), one.name) for one in contestants]
            self._db.executemany("UPDATE algorithms SET definition = ? WHERE name = ?", definitions)
            self.query("DELETE FROM plan")
            self._insert("plan", Planned._fields, plan)

    def add(self, finished: list[Finished]) -> None:
        """Writes the runs to the disk before it returns. A run can replace only its own failure."""
        with self._transaction():
            descriptions = {outcome.environment for _, outcome in finished}
            self._insert("environments", ("description",), zip(descriptions), "IGNORE")
            ids = {description: number for number, description in self.environments().items()}
            retried = [(run.id, FAILED) for run, _ in finished]
            self._db.executemany("DELETE FROM runs WHERE id = ? AND status = ?", retried)
            rows = [(*run, *outcome[:-1], ids[outcome.environment]) for run, outcome in finished]
            self._insert("runs", _COLUMNS, rows)

    def _select(self, table: str, columns: tuple[str, ...]) -> list[Any]:
        return self.query(f"SELECT {', '.join(columns)} FROM {table} ORDER BY rowid")

    def _insert(
        self, table: str, columns: tuple[str, ...], rows: Iterable[Any], clash: str = "ABORT"
    ) -> None:
        marks = ", ".join("?" * len(columns))
        self._db.executemany(f"INSERT OR {clash} INTO {table} ({', '.join(columns)}) VALUES ({marks})", rows)

    @contextmanager
    def _transaction(self, mode: str = "IMMEDIATE") -> Iterator[None]:
        self.query(f"BEGIN {mode}")
        with self._db:
            yield


def has_store(folder: Path) -> bool:
    return (folder / STORE_FILE).is_file()


def holds_several(folder: Path) -> bool:
    return (folder / PROBLEMS_FILE).is_file() and (folder / PROBLEMS).is_dir()


@contextmanager
def reading(folder: Path) -> Iterator[Store]:
    # Not read-only, for SQLite must be able to roll back what a killed writer left half done.
    # But on a disk without locks, nothing could tell a killed writer from one at work.
    mode = "ro&nolock=1" if lacks_locks(folder / STORE_FILE) else "rw"
    with _opened(folder, mode, "query_only = ON") as store:
        yield store


@contextmanager
def reading_study(folder: Path) -> Iterator[tuple[Store, Header]]:
    if not folder.exists():
        raise InputError(f"{folder} does not exist.")
    if not (has_store(folder) or holds_several(folder)):
        raise InputError(f"{folder} is not a results folder: it holds no {STORE_FILE}.")
    not_begun = InputError(f"No study has begun in {folder} yet.")
    if not has_store(folder):
        raise not_begun
    with reading(folder) as store:
        if not (header := store.header()):
            raise not_begun
        yield store, header


def check_writable(folder: Path, *, of_several: bool = False) -> None:
    """Refuses a folder that cannot take a study of one problem, or of several if `of_several`."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"out: {folder} is a file, not a folder.")
    if of_several and has_store(folder):
        raise InputError(
            f"out: {folder} holds a study of one problem, and this one has several. Choose another folder; "
            f"reuse={folder} copies the finished runs into it."
        )
    if holds_several(folder):
        if of_several:
            return
        raise InputError(
            f"out: {folder} holds several problems. Name the folder of one, in {folder / PROBLEMS}."
        )
    if not has_store(folder) and any(folder.glob("runs.csv*")):
        raise InputError(f"out: {folder} holds runs but no {STORE_FILE} to resume. Choose another folder.")


@contextmanager
def writing(folder: Path) -> Iterator[Store]:
    check_writable(folder)
    folder.mkdir(parents=True, exist_ok=True)
    # A commit is the removal of the journal, which only EXTRA syncs.
    # Without fullfsync, macOS leaves a synced write in the disk's own cache, which a power cut loses.
    with locked(folder), _opened(folder, "rwc", "synchronous = EXTRA", "fullfsync = ON") as store:
        yield store


@contextmanager
def _opened(folder: Path, mode: str, *pragmas: str) -> Iterator[Store]:
    path = folder / STORE_FILE
    address = f"{path.absolute().as_uri()}?mode={mode}"
    try:
        connection = sqlite3.connect(address, timeout=BUSY_SECONDS, isolation_level=None, uri=True)
        with closing(connection):
            for pragma in ("trusted_schema = OFF", *pragmas):
                connection.execute(f"PRAGMA {pragma}")
            with in_newest_format(connection, path) as newest:
                yield Store(connection, newest, folder)
    except sqlite3.DatabaseError as error:
        name = getattr(error, "sqlite_errorname", "")
        if name.startswith(
            ("SQLITE_FULL", "SQLITE_IOERR", "SQLITE_CANTOPEN", "SQLITE_READONLY", "SQLITE_BUSY")
        ):
            raise OSError(
                f"Cannot use {path}: {error}. Is the disk full, or read-only? "
                "What is stored is safe, and the same command goes on from there."
            ) from None
        raise InputError(f"{path} is damaged, or is not a store of nifsp: {error}.") from None
