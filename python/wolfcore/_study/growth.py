"""Fitting a call of `compare` into the study that a folder already holds."""

from __future__ import annotations

import dataclasses
import itertools
import logging
import re
from collections import Counter
from collections.abc import Callable, Container, Sequence
from pathlib import Path
from typing import TypeVar

from wolfcore._study.entries import algorithm_identity
from wolfcore._study.record import AlgorithmInfo, Entry, ProblemInfo, Record, Settings
from wolfcore._study.rules import year_of
from wolfcore._study.runner import StudyWorker
from wolfcore._support.fingerprint import CODE_DIGEST, HELD_DIGEST
from wolfcore._support.inputs import changed_input
from wolfcore._support.warn import warn_user

Info = TypeVar("Info", bound=Entry)

_RELABEL = "Give it a new label, or choose another folder"

_log = logging.getLogger("wolfcore")


@dataclasses.dataclass(frozen=True)
class Growth:
    """A folder's study and a call. `records` have the labels of the folder's lines."""

    folder: Path
    saved: Settings
    records: Sequence[Record]
    wanted: Settings
    worker: StudyWorker
    # For "algorithms" and "problems": whether wolfcore made the labels, and so may lengthen them.
    automatic_labels: Container[str]

    def merged(self) -> tuple[Settings, Settings]:
        """The study that holds both, and the part of it that the call asks for."""
        for name in ("seed", "max_iter", "max_evals"):
            there, here = getattr(self.saved, name), getattr(self.wanted, name)
            if there != here:
                raise self._refusal(f"{name} is {there} there and {here} here")
        problems = self._match("problems", self._same_problem)
        for info in self.wanted.problems:
            if info.label in problems:
                saved = problems[info.label]
                self._check_inputs(saved, info)
                problems[info.label] = dataclasses.replace(
                    _measured_as(saved, info), inputs=saved.inputs or info.inputs
                )
        algorithms = self._match("algorithms", self._same_algorithm)
        earlier = self._supersede(algorithms, problems)
        call = dataclasses.replace(
            self.wanted,
            algorithms=_with_keys(self.wanted.algorithms, algorithms, earlier),
            problems=_with_keys(self.wanted.problems, problems, self.saved.problems),
            versions=self.saved.versions,
        )
        whole = dataclasses.replace(
            call,
            algorithms=_union(earlier, call.algorithms),
            problems=_union(self.saved.problems, call.problems),
            runs=max(self.saved.runs, call.runs),
        )
        return whole, call

    def _refusal(self, difference: str, advice: str = "Choose another folder") -> ValueError:
        return ValueError(
            f"{self.folder} holds a study with other settings and was left as it is: "
            f"{difference}. {advice}"
        )

    def _match(self, kind: str, same: Callable[[Info, Info], bool]) -> dict[str, Info]:
        """The saved entry of each of the call's labels that has one."""
        saved: dict[str, Info] = {info.label: info for info in getattr(self.saved, kind)}
        found: dict[str, Info] = {}
        for info in getattr(self.wanted, kind):
            labels = [info.label] if info.label in saved else []
            if kind in self.automatic_labels:
                # "sphere" becomes "sphere (10-D)" when a sphere of another size joins.
                labels += [one for one in saved if _name(one) == _name(info.label)]
            free = (saved[one] for one in dict.fromkeys(labels) if saved[one] not in found.values())
            if match := next((one for one in free if same(one, info)), None):
                found[info.label] = match
            elif info.label in saved:
                raise self._refusal(
                    f"{info.label!r} is {saved[info.label].identity} there and {info.identity} "
                    "here",
                    _RELABEL,
                )
        return found

    def _same_algorithm(self, saved: AlgorithmInfo, wanted: AlgorithmInfo) -> bool:
        identity = algorithm_identity(self.worker.algorithms[wanted.label], like=saved.identity)
        return not saved.superseded and _same_but_for_old_digests(saved.identity, identity)

    def _same_problem(self, saved: ProblemInfo, wanted: ProblemInfo) -> bool:
        if saved.identity == wanted.identity:
            return True
        if not _same_but_for_old_digests(saved.identity, wanted.identity):
            return False
        verdict = self._repeats_answer(saved, wanted)
        if verdict is None:
            _log.warning(
                "%s: %r gives no steady value, so its code is taken to be as it was then",
                self.folder,
                wanted.label,
            )
        return verdict is not False

    def _check_inputs(self, saved: ProblemInfo, wanted: ProblemInfo) -> None:
        """Other data may be harmless, such as a folder's name, so a stored answer is tried."""
        name = changed_input(dict(saved.inputs), dict(wanted.inputs))
        if name is None or not any(record.problem == saved.key for record in self.records):
            return
        change = f"{wanted.label!r} ({name}) seems to have changed"
        if self._repeats_answer(saved, wanted) is False:
            raise self._refusal(f"{change}, and gives another value at a stored answer", _RELABEL)
        warn_user(
            f"{change} since the study in {self.folder} was begun, and its stored runs are used. "
            "If they no longer hold, give it a new label, or choose another folder"
        )

    def _repeats_answer(self, saved: ProblemInfo, wanted: ProblemInfo) -> bool | None:
        answers = [r for r in self.records if r.problem == saved.key and r.has_finite_answer]
        if not answers:
            return True
        # Near the optimum, many edits leave a function's value as it was.
        worst = max(answers, key=lambda record: (record.maxcv, record.fun))
        return self.worker.repeats_answer(wanted.label, worst)

    def _supersede(
        self, algorithms: dict[str, AlgorithmInfo], problems: dict[str, ProblemInfo]
    ) -> list[AlgorithmInfo]:
        """Set aside another release's runs where new ones would join them under one label.

        Returns the saved algorithms, and takes those set aside out of `algorithms`.
        """
        asked = {info.key for info in problems.values()}
        runs = self.wanted.runs
        done = Counter(r.algorithm for r in self.records if r.problem in asked and r.run < runs)
        entries = list(self.saved.algorithms)
        for info in self.wanted.algorithms:
            saved = algorithms.get(info.label)
            if saved is None or not info.release or saved.release == info.release:
                continue
            if done[saved.key] == runs * len(self.wanted.problems):
                continue
            del algorithms[info.label]
            taken = {one.label for one in (*entries, *self.wanted.algorithms)}
            release = saved.release or "earlier release"
            label = _unused(f"{saved.label} ({release})", taken)
            entries[entries.index(saved)] = dataclasses.replace(
                saved, label=label, stored_as=saved.key, superseded=True
            )
            _log.warning(
                "%s: this release of wolfcore may give %r other results, so its runs are done "
                "again. The old ones stay in the folder as %r",
                self.folder,
                info.label,
                label,
            )
        return entries


def _measured_as(saved: ProblemInfo, wanted: ProblemInfo) -> ProblemInfo:
    """A call may add or correct a best known value, as no run depends on it."""
    if wanted.best_known is None:
        return saved
    # The tables of an earlier release's competition study keep their numbers.
    earlier = saved.zero_below is None and year_of(saved.identity)
    zero_below = None if earlier else wanted.zero_below
    return dataclasses.replace(saved, best_known=wanted.best_known, zero_below=zero_below)


def _with_keys(
    wanted: Sequence[Info], found: dict[str, Info], saved: Sequence[Info]
) -> tuple[Info, ...]:
    keys = {info.key for info in saved}
    entries = []
    for info in wanted:
        entry = found.get(info.label, info)
        key = entry.key if info.label in found else _unused(info.label, keys)
        keys.add(key)
        entries.append(
            dataclasses.replace(entry, label=info.label, identity=info.identity, stored_as=key)
        )
    return tuple(entries)


def _union(saved: Sequence[Info], call: Sequence[Info]) -> tuple[Info, ...]:
    """The call's entries in its order, each with its longest label; the rest keep their places."""
    labels = {info.key: info.label for info in saved}
    asked = {info.key for info in call}

    def with_longest_label(info: Info) -> Info:
        before = labels.get(info.key, "")
        keep = info.label in labels.values() or len(before) > len(info.label)
        return dataclasses.replace(info, label=before) if before and keep else info

    entries = map(with_longest_label, call)
    in_place = [next(entries) if info.key in asked else info for info in saved]
    return (*in_place, *entries)


def _name(label: str) -> str:
    return re.split(r" ?\(| #", label)[0]


def _unused(label: str, taken: Container[str]) -> str:
    choices = itertools.chain([label], (f"{label} #{n}" for n in itertools.count(2)))
    return next(choice for choice in choices if choice not in taken)


def _same_but_for_old_digests(saved: str, wanted: str) -> bool:
    """Format 1 has digests of bytecode, marked `#`, which today's cannot be compared with."""
    if not HELD_DIGEST.search(saved):
        wanted = HELD_DIGEST.sub("", wanted)
    pieces = map(re.escape, CODE_DIGEST.split(wanted))
    digests = [f"(?:{digest}|#[0-9a-f]*)" for digest in CODE_DIGEST.findall(wanted)]
    pattern = "".join(piece + digest for piece, digest in zip(pieces, [*digests, ""], strict=True))
    return re.fullmatch(pattern, saved) is not None
