"""The SQLite file that holds a campaign's results. Each result is one transaction."""

import logging
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

from onesixth.campaigns.cells import UNKNOWN, Campaign, Cell, CellResult
from onesixth.campaigns.results import FORMAT, SweepResult, read_record
from onesixth.errors import InputError
from onesixth.files.documents import parse_json
from onesixth.files.ledger import note_input
from onesixth.files.located import Located
from onesixth.files.writing import json_text

RESUME = "finished cells are kept, and the same command resumes"

_APPLICATION_ID = int.from_bytes(b"1/6!")
_SQLITE_HEADER = b"SQLite format 3\0"
_BUSY_SECONDS = 60
_SECONDS_A_TRY = 0.25
_SCHEMA = (
    f"PRAGMA application_id = {_APPLICATION_ID}",
    f"PRAGMA user_version = {FORMAT}",
    "CREATE TABLE campaign (fingerprint TEXT, source TEXT, release TEXT)",
    "CREATE TABLE cells (key TEXT PRIMARY KEY, position INTEGER, kind TEXT, settings TEXT)",
    """CREATE TABLE results (
        key TEXT PRIMARY KEY REFERENCES cells, verdict TEXT, scope TEXT, figures TEXT,
        witnesses TEXT, seconds REAL, timeout REAL)""",
)


def is_store(path: Path) -> bool:
    if not path.is_file():
        return False
    try:
        with path.open("rb") as file:
            return file.read(len(_SQLITE_HEADER)) == _SQLITE_HEADER
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None


class _PatientConnection(sqlite3.Connection):
    """Waits for another program's lock in short tries, since SQLite's own wait ignores Ctrl-C."""

    path: Path

    def execute(self, sql: str, parameters: Any = (), /) -> sqlite3.Cursor:
        started, told = time.monotonic(), False
        while True:
            try:
                return super().execute(sql, parameters)
            except sqlite3.OperationalError as error:
                # The low byte is the kind of error, and the rest is detail.
                if error.sqlite_errorcode & 0xFF != sqlite3.SQLITE_BUSY:
                    raise
            waited = time.monotonic() - started
            if waited > _BUSY_SECONDS:
                raise InputError(f"{self.path}: another program has kept it locked; close it there")
            if waited > 1 and not told:
                told = True
                logging.getLogger(__name__).warning(
                    "%s is locked by another program; waiting up to %d s", self.path, _BUSY_SECONDS
                )
            time.sleep(0.05)


class Store:
    def __init__(self, database: sqlite3.Connection, path: Path) -> None:
        self._database, self._path = database, path

    def _value(self, query: str) -> object:
        row = self._database.execute(query).fetchone()
        return row[0] if row else None

    def check_format(self) -> None:
        if self._value("PRAGMA application_id") != _APPLICATION_ID:
            raise InputError(f"{self._path}: is a database, but not the store of a sweep")
        Located({"format": self._value("PRAGMA user_version")}, str(self._path)).format_number(
            FORMAT
        )

    def adopt(self, campaign: Campaign) -> None:
        """Set up an empty store for `campaign`, or make sure that this one is its own."""
        with self._database:
            # Every lock is taken here, where it can be waited for.
            self._database.execute("BEGIN EXCLUSIVE")
            if self._value("SELECT count(*) FROM sqlite_master") == 0:
                self._create(campaign)
        self.check_format()
        self.check_campaign(campaign)

    def check_campaign(self, campaign: Campaign) -> None:
        if self._value("SELECT fingerprint FROM campaign") != campaign.fingerprint:
            stored = {key for (key,) in self._database.execute("SELECT key FROM cells")}
            shared = sum(cell.key in stored for cell in campaign.cells)
            raise InputError(
                f"{self._path}: belongs to a different campaign ({shared:,} of its {len(stored):,} "
                f"cells are among these {len(campaign.cells):,}); name another file with --store"
            )

    def _create(self, campaign: Campaign) -> None:
        for statement in _SCHEMA:
            self._database.execute(statement)
        self._database.execute(
            "INSERT INTO campaign VALUES (?, ?, ?)",
            (campaign.fingerprint, _storable(Path(campaign.source).name), version("onesixth")),
        )
        self._database.executemany(
            "INSERT INTO cells VALUES (?, ?, ?, ?)",
            (
                (cell.key, position, cell.kind, json_text(cell.shown_settings))
                for position, cell in enumerate(campaign.cells)
            ),
        )

    @contextmanager
    def logging_ahead(self) -> Iterator[None]:
        """Let others read while results come in, and leave a single file afterwards."""
        self._database.execute("PRAGMA journal_mode = WAL")
        try:
            yield
        finally:
            with suppress(sqlite3.OperationalError):
                # A plain cursor does not wait for a lock. If a reader has one, the log is kept.
                self._database.cursor().execute("PRAGMA journal_mode = DELETE")

    def pending(self, campaign: Campaign) -> list[Cell]:
        """The cells with no result, and the unknown ones that would now be given longer."""
        query = "SELECT key FROM results WHERE verdict != ? OR timeout >= ?"
        done = {key for (key,) in self._database.execute(query, (UNKNOWN, campaign.timeout))}
        return [cell for cell in campaign.cells if cell.key not in done]

    def record(self, cell: Cell, outcome: CellResult, seconds: float, timeout: float) -> None:
        texts = _storable(outcome.scope), json_text(outcome.figures), json_text(outcome.witnesses)
        self._database.execute(
            "INSERT OR REPLACE INTO results VALUES (?, ?, ?, ?, ?, ?, ?)",
            (cell.key, str(outcome.verdict), *texts, seconds, timeout),
        )

    def result(self) -> SweepResult:
        source = str(self._path)
        cursor = self._database.execute(
            "SELECT kind, settings, verdict, scope, figures, witnesses "
            "FROM cells JOIN results USING (key) ORDER BY position"
        )
        names = [column[0] for column in cursor.description]
        records = []
        for index, values in enumerate(cursor.fetchall()):
            row = dict(zip(names, values, strict=True))
            for name in ("settings", "figures", "witnesses"):
                row[name] = parse_json(str(row[name]), source).value
            records.append(read_record(Located(row, source, ("results", index))))
        name = Located(self._value("SELECT source FROM campaign"), source, ("campaign",)).text()
        total = Located(self._value("SELECT count(*) FROM cells"), source).integer()
        return SweepResult(name, total, tuple(records))


def _storable(text: str) -> str:
    """A file's name may hold bytes that are not text, which SQLite refuses."""
    return text.encode("utf-8", "replace").decode()


@contextmanager
def _connected(path: Path, mode: str) -> Iterator[Store]:
    address = f"{path.resolve().as_uri()}?mode={mode}"
    try:
        with closing(
            sqlite3.connect(
                address, _SECONDS_A_TRY, isolation_level=None, uri=True, factory=_PatientConnection
            )
        ) as database:
            database.path = path
            database.execute("PRAGMA trusted_schema = OFF")
            yield Store(database, path)
    except sqlite3.Error as error:
        raise InputError(f"{path}: cannot be used as a store: {error}") from None


def read_store(path: Path, campaign: Campaign | None = None) -> SweepResult:
    """What is stored so far. A sweep may be running meanwhile."""
    note_input(path)
    # Not read-only, since SQLite may have to roll back what a killed sweep left half written.
    with _connected(path, "rw") as store:
        store.check_format()
        if campaign:
            store.check_campaign(campaign)
        return store.result()


@contextmanager
def open_store(path: Path, campaign: Campaign) -> Iterator[Store]:
    """The store of `campaign`, for one sweep at a time."""
    if path.exists() and not is_store(path) and (path.stat().st_size or not path.is_file()):
        raise InputError(f"{path}: is not the store of a sweep; name another file with --store")
    path.resolve().parent.mkdir(parents=True, exist_ok=True)
    with _connected(path, "rwc") as store, _sole_use(path):
        store.adopt(campaign)
        with store.logging_ahead():
            yield store


@contextmanager
def _sole_use(path: Path) -> Iterator[None]:
    """SQLite's lock on a second file: it is portable, and ends with the process that holds it."""
    lock = Path(f"{path.resolve()}-lock")
    with closing(sqlite3.connect(lock, timeout=0, isolation_level=None)) as holder:
        try:
            holder.execute("PRAGMA journal_mode = OFF")
            holder.execute("BEGIN IMMEDIATE")
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                raise
            raise InputError(f"{path}: another sweep is using it; wait for that one") from None
        try:
            yield
        finally:
            with suppress(OSError):
                lock.unlink()
