"""The folders in which evaluations run, and the few that are kept.

Workers share nothing but the folder's listing. A kept folder's name holds its rank, so each worker
can remove all but the best without a lock.
"""

from __future__ import annotations

import contextlib
import dataclasses
import json
import os
import re
import shutil
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from wolfcore._job.outputs import STDERR, STDOUT
from wolfcore._support.files import PathLike

MOST_FAILED = 10
# Of equal points the run answers with the one that it proposed first, which may not end first.
_MOST_TIED = 8
_POINT_FILE = "wolfcore-point.json"
_KEPT_PRINT_BYTES = 2**20  # at each end
_RUNNING = re.compile(r"running-[0-9a-f]{8}-[0-9a-f]{8}")
_FAILED = re.compile(r"failed-[0-9a-f]{8}-\d+")
_RANKED = re.compile(r"candidate_[0-9a-f]{8}_([-+.\deinf]+)_([-+.\deinf]+)_(\d+)")

Rank = tuple[float, float]
Values = Mapping[str, Any]


def _new_id() -> str:
    return os.urandom(4).hex()


def remove(path: str) -> None:
    shutil.rmtree(path, ignore_errors=True)


@dataclasses.dataclass(frozen=True)
class Workplace:
    path: str
    keeps_best: bool = False
    run_id: str = dataclasses.field(default_factory=_new_id)

    @classmethod
    def beside(cls, log: PathLike, keeps_best: bool = False) -> Workplace:
        return cls(f"{os.path.splitext(os.path.abspath(log))[0]}.runs", keeps_best)

    @property
    def best(self) -> str:
        return os.path.join(self.path, "best")

    @property
    def check(self) -> str:
        return os.path.join(self.path, "check")

    def new_mark(self) -> str:
        return f"{self.run_id}-{_new_id()}"

    @contextlib.contextmanager
    def scratch(self, mark: str) -> Iterator[str]:
        """A new folder, which is removed unless it has been kept."""
        name = f"running-{mark}"
        try:
            with contextlib.suppress(FileExistsError):
                os.mkdir(self.path)
            os.mkdir(folder := os.path.join(self.path, name))
        except (FileNotFoundError, PermissionError):
            # A cluster's node may not see the job's folder.
            folder = tempfile.mkdtemp(prefix=f"wolfcore-{name}-")
        try:
            yield folder
        finally:
            remove(folder)

    def keep_failed(self, folder: str) -> str | None:
        """Keeps a run's first failures, in place of those of earlier runs. Returns where."""
        if os.path.dirname(folder) != self.path:
            return None
        for number in range(1, MOST_FAILED + 1):
            kept = os.path.join(self.path, f"failed-{self.run_id}-{number}")
            # Renaming fails if another worker has taken the name.
            with contextlib.suppress(OSError):
                os.rename(folder, kept)
                shorten_print(kept)
                for old in sorted(self._listed(_FAILED), key=_age)[MOST_FAILED:]:
                    remove(old)
                return kept
        return None

    def keep_if_best(self, folder: str, rank: Rank, values: Values) -> None:
        if not self.keeps_best or os.path.dirname(folder) != self.path:
            return
        if any(other < rank for other, _ in self._candidates()):
            return
        shorten_print(folder)
        name = f"candidate_{self.run_id}_{rank[0]!r}_{rank[1]!r}_{time.time_ns()}"
        with contextlib.suppress(OSError):
            _write_point(folder, values)
            os.rename(folder, os.path.join(self.path, name))
        candidates = self._candidates()
        for place, (other, path) in enumerate(candidates):
            if other > candidates[0][0] or place >= _MOST_TIED:
                remove(path)

    def settle_best(self, values: Values, write_inputs: Callable[[str, Values], None]) -> None:
        """The answer's folder becomes `best`. If it is gone, `best` gets only its inputs."""
        paths = [*self._listed(_RANKED), self.best]
        found = next((path for path in paths if _holds_point(path, values)), None)
        if found == self.best:
            return
        remove(self.best)
        with contextlib.suppress(OSError):
            if found is not None:
                os.rename(found, self.best)
            else:
                os.makedirs(self.best)
                write_inputs(self.best, values)
                _write_point(self.best, values)

    def tidy(self) -> None:
        """Removes what ended runs have left, but for the best and the failed folders."""
        for path in [*self._listed(_RUNNING), *self._listed(_RANKED), self.check]:
            if self.keeps_best or self.run_id in os.path.basename(path):
                remove(path)
        with contextlib.suppress(OSError):
            os.rmdir(self.path)

    def _listed(self, kind: re.Pattern[str]) -> list[str]:
        names = os.listdir(self.path) if os.path.isdir(self.path) else []
        return [os.path.join(self.path, name) for name in names if kind.fullmatch(name)]

    def _candidates(self) -> list[tuple[Rank, str]]:
        """The best first, and of equal ones the earliest."""
        ranked = sorted(
            (float(found[1]), float(found[2]), int(found[3]), path)
            for path in self._listed(_RANKED)
            if (found := _RANKED.fullmatch(os.path.basename(path))) and self.run_id in found[0]
        )
        return [((violation, value), path) for violation, value, _, path in ranked]


def _write_point(folder: str, values: Values) -> None:
    with open(os.path.join(folder, _POINT_FILE), "w", encoding="ascii") as file:
        file.write(json.dumps(values, indent=1))


def _holds_point(folder: str, values: Values) -> bool:
    try:
        with open(os.path.join(folder, _POINT_FILE), "rb") as file:
            return bool(json.load(file) == values)
    except (OSError, ValueError):
        return False


def _age(path: str) -> float:
    try:
        return -os.path.getmtime(path)
    except OSError:
        return 0.0


def shorten_print(folder: str) -> None:
    """Leaves the start and the end of a very long print."""
    for name in (STDOUT, STDERR):
        with contextlib.suppress(OSError), open(os.path.join(folder, name), "r+b") as file:
            if (size := file.seek(0, os.SEEK_END)) > 3 * _KEPT_PRINT_BYTES:
                file.seek(size - _KEPT_PRINT_BYTES)
                end = file.read(_KEPT_PRINT_BYTES)
                file.seek(_KEPT_PRINT_BYTES)
                file.write(b"\n[wolfcore has left out the middle]\n" + end)
                file.truncate()
