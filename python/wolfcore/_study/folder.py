"""The folder in which a study is saved; docs/formats/study-folder.md describes it."""

from __future__ import annotations

import codecs
import dataclasses
import json
import logging
import math
import os
import time
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

import numpy as np

from wolfcore._study.record import AlgorithmInfo, Floats, ProblemInfo, Record, Settings
from wolfcore._support.files import naming, write_atomically
from wolfcore._support.locks import hold_lock

FORMAT = "wolfcore-study"
VERSION = 2
SETTINGS_FILE = "study.json"
RUNS_FILE = "runs.jsonl"

_SYNC_SECONDS = 5.0
_CHECKSUM_START = b'{"crc32":"%08x",'
_CHECKSUM_LENGTH = len(_CHECKSUM_START % 0)

_log = logging.getLogger("wolfcore")


def read_settings(folder: Path) -> Settings:
    """Read the settings of a saved study."""
    path = folder / SETTINGS_FILE
    if not path.is_file():
        raise FileNotFoundError(f"{folder} holds no study: it has no {SETTINGS_FILE}")
    try:
        saved = json.loads(path.read_bytes())
        if saved["format"] != FORMAT:
            raise ValueError(f"its format is {saved['format']!r}")
        if saved["version"] in range(1, VERSION + 1):
            return _decode_settings(saved)
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        cause = f"it has no {error}" if isinstance(error, KeyError) else error
        raise ValueError(f"{path} is damaged or is not a wolfcore study: {cause}") from error
    raise ValueError(
        f"{path} has format version {saved['version']!r}; this wolfcore reads up to {VERSION}"
    )


def read_records(folder: Path, settings: Settings) -> list[Record]:
    """Read the runs that a saved study has finished."""
    try:
        with open(folder / RUNS_FILE, "rb") as file:
            return labelled(_read_lines(file, settings)[0], settings)
    except FileNotFoundError:
        return []


def saved_seed(folder: Path) -> int | None:
    """The seed of the study in a folder, or None if there is none yet."""
    return read_settings(folder).seed if (folder / SETTINGS_FILE).is_file() else None


def labelled(records: Iterable[Record], settings: Settings) -> list[Record]:
    """Those of a folder's records that belong to these settings, under their labels."""
    algorithms = {info.key: info.label for info in settings.algorithms}
    problems = {info.key: info.label for info in settings.problems}
    return [
        _renamed(one, algorithms, problems)
        for one in records
        if one.algorithm in algorithms and one.problem in problems and one.run < settings.runs
    ]


def _renamed(record: Record, algorithms: dict[str, str], problems: dict[str, str]) -> Record:
    algorithm, problem = algorithms[record.algorithm], problems[record.problem]
    if (algorithm, problem) == (record.algorithm, record.problem):
        return record
    return dataclasses.replace(record, algorithm=algorithm, problem=problem)


class Journal:
    """A study folder that is locked. Nothing in it changes before `begin`."""

    def __init__(self, folder: Path, file: IO[bytes]) -> None:
        self.settings: Settings | None = None
        self.records: list[Record] = []
        self._folder, self._file = folder, file
        self._whole_length = 0
        self._synced = time.monotonic()
        if (folder / SETTINGS_FILE).exists():
            self.settings = read_settings(folder)
            file.seek(0)
            self.records, self._whole_length = _read_lines(file, self.settings)
        elif file.tell():
            raise ValueError(f"{folder} has {RUNS_FILE} but no {SETTINGS_FILE}; choose another")

    def begin(self, settings: Settings, call: Settings) -> None:
        """Save the settings of the whole study, and make ready for the runs of a part of it."""
        if settings != self.settings:
            write_atomically(self._folder / SETTINGS_FILE, _encode_settings(settings))
        with naming(self._folder / RUNS_FILE):
            _end_with_a_whole_line(self._file, self._whole_length)
        self._algorithm_keys = {info.label: info.key for info in call.algorithms}
        self._problem_keys = {info.label: info.key for info in call.problems}

    def append(self, record: Record) -> None:
        line = _encode_record(_renamed(record, self._algorithm_keys, self._problem_keys))
        with naming(self._folder / RUNS_FILE):
            self._file.write(line)
            self._file.flush()  # From here the run survives the death of this process.
            if time.monotonic() - self._synced > _SYNC_SECONDS:
                os.fsync(self._file.fileno())
                self._synced = time.monotonic()


@contextmanager
def open_journal(folder: Path) -> Iterator[Journal]:
    """Lock the folder, which is made if need be, and read the study that it may hold."""
    if folder.exists() and not folder.is_dir():
        raise NotADirectoryError(f"out must be a folder, but {folder} is a file")
    folder.mkdir(parents=True, exist_ok=True)
    saved_seed(folder)  # Refuses a foreign folder before a file is made in it.
    busy = f"another process is running the study in {folder}"
    with hold_lock(folder / RUNS_FILE, busy), open(folder / RUNS_FILE, "a+b") as file:
        try:
            yield Journal(folder, file)
        finally:
            # Closing writes what a failed flush has left, and would fail again without the path.
            with naming(folder / RUNS_FILE), file:
                os.fsync(file.fileno())


def _end_with_a_whole_line(file: IO[bytes], whole_length: int) -> None:
    file.truncate(whole_length)
    file.seek(max(whole_length - 1, 0))
    if file.read(1) not in (b"", b"\n"):
        file.write(b"\n")


def _encode_settings(settings: Settings) -> bytes:
    document = {"format": FORMAT, "version": VERSION, **dataclasses.asdict(settings)}
    return json.dumps(document, indent=2, allow_nan=False).encode() + b"\n"


def _decode_settings(saved: dict[str, Any]) -> Settings:
    def optional(kind: type, value: object) -> Any:
        return None if value is None else kind(value)

    return Settings(
        algorithms=tuple(
            AlgorithmInfo(
                str(entry["label"]),
                str(entry["identity"]),
                str(entry.get("release", "")),
                bool(entry.get("superseded")),
                stored_as=str(entry.get("stored_as", "")),
            )
            for entry in saved["algorithms"]
        ),
        problems=tuple(
            ProblemInfo(
                str(entry["label"]),
                str(entry["identity"]),
                int(entry["dim"]),
                optional(float, entry["best_known"]),
                str(entry["note"]),
                optional(int, entry.get("max_evals")),
                optional(float, entry.get("zero_below")),
                tuple(dict(entry.get("inputs", ())).items()),
                stored_as=str(entry.get("stored_as", "")),
            )
            for entry in saved["problems"]
        ),
        runs=int(saved["runs"]),
        seed=int(saved["seed"]),
        max_iter=optional(int, saved["max_iter"]),
        max_evals=optional(int, saved["max_evals"]),
        versions={str(name): str(value) for name, value in dict(saved["versions"]).items()},
    )


def _encode_number(value: float) -> float | str:
    return value if math.isfinite(value) else str(value)


def _encode_numbers(values: Floats) -> list[float | str]:
    numbers: list[Any] = values.tolist()
    return numbers if np.isfinite(values).all() else [_encode_number(value) for value in numbers]


def _encode_record(record: Record) -> bytes:
    members = {
        **vars(record),
        "fun": _encode_number(record.fun),
        "maxcv": _encode_number(record.maxcv),
        "x": _encode_numbers(record.x),
        "curve_nfev": record.curve_nfev.astype(np.int64).tolist(),
        "curve_best": _encode_numbers(record.curve_best),
    }
    body = json.dumps(members, separators=(",", ":"), allow_nan=False).encode()[1:]
    return _CHECKSUM_START % zlib.crc32(body) + body + b"\n"


def _decode_record(line: bytes) -> Record | None:
    body = line[_CHECKSUM_LENGTH:]
    if line[:_CHECKSUM_LENGTH] != _CHECKSUM_START % zlib.crc32(body):
        return None
    try:
        saved = json.loads(line)
        members = {field.name: saved[field.name] for field in dataclasses.fields(Record)}
        for name in ("fun", "maxcv"):
            members[name] = float(members[name])
        for name in ("x", "curve_nfev", "curve_best"):
            members[name] = np.array(members[name], dtype=np.float64)
    except (ValueError, KeyError, TypeError):
        return None
    return Record(**members)


def _lines(file: IO[bytes]) -> Iterator[bytes]:
    """The lines with their ends, as any editor may have left them."""
    if file.read(2) in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE):
        raise ValueError(f"{file.name} was saved as UTF-16; save it as UTF-8")
    file.seek(0)
    for chunk in file:
        yield from chunk.splitlines(keepends=True)


def _read_lines(file: IO[bytes], settings: Settings) -> tuple[list[Record], int]:
    """The sound records, and the file's length without a last line that was cut short."""
    algorithms = [info.key for info in settings.algorithms]
    problems = [info.key for info in settings.problems]
    records: dict[tuple[str, str, int], Record] = {}
    damaged = []
    whole_length = 0
    for number, line in enumerate(_lines(file), start=1):
        text = line.removeprefix(codecs.BOM_UTF8).strip()
        record = _decode_record(text)
        if record is None and not line.endswith((b"\n", b"\r")):
            break
        whole_length += len(line)
        if (
            record is not None
            and record.algorithm in algorithms
            and record.problem in problems
            and record.run in range(settings.runs)
        ):
            records[record.key] = record
        elif text:
            damaged.append(number)
    if damaged and len(records) < len(algorithms) * len(problems) * settings.runs:
        _log.warning(
            "%s: left out %d line(s) that are damaged or of another study, the first being line %d",
            file.name,
            len(damaged),
            damaged[0],
        )
    return list(records.values()), whole_length
