"""From a job file to all that it states, or to an error that names the line to mend."""

from __future__ import annotations

import dataclasses
import math
import os
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from wolfcore._evaluation.pools.factory import worker_count
from wolfcore._job import inputs
from wolfcore._job.goal import Goal, Limit, read_limits
from wolfcore._job.outputs import TAKES, Output
from wolfcore._job.simulator import Simulator
from wolfcore._job.source import Entry, folder_of, read_source
from wolfcore._job.templates import InputFile, placeholders
from wolfcore._job.variables import Variables, read_variables
from wolfcore._support import checks
from wolfcore._support.files import PathLike

KEYS = (
    *("command", "templates", "files", "stdin", "exit_codes", "timeout"),
    *("minimize", "maximize", "subject_to", "max_evals", "workers", "batch_size", "log"),
    *("variables", "outputs"),
)
_OUTPUT_KEYS = ("file", "pattern", "key", "take")


class Statement(NamedTuple):
    """All that a job file states."""

    path: str
    simulator: Simulator
    variables: Variables
    goal: Goal
    max_evals: int | None
    workers: int
    batch_size: int | None
    log: str
    # For messages: where each program is named, and each output.
    programs: list[Entry]
    output_entries: dict[str, Entry]

    def with_timeout(self, eval_timeout: object) -> Statement:
        if eval_timeout is None:
            return self
        seconds = _read_timeout("eval_timeout", eval_timeout)
        return self._replace(simulator=dataclasses.replace(self.simulator, timeout=seconds))

    def require_programs(self) -> None:
        """Apart from the reading, as only a cluster's nodes may have the programs."""
        for step, entry in enumerate(self.programs):
            name = entry.text()
            made_by_earlier_step = step > 0 and name.startswith("./")
            if made_by_earlier_step or any(placeholders(name)) or self.simulator.find_program(name):
                continue
            if os.path.isfile(os.path.join(self.simulator.home, name)):
                advice = "it is not executable; use chmod +x, or name its interpreter first"
            elif " " in name:
                advice = "each word of the command needs quotation marks of its own"
            else:
                advice = "install it, or give its whole path"
            raise entry.error(f"cannot find the program {name!r}: {advice}")


def read_job(path: PathLike) -> Statement:
    source = read_source(path)
    top = source.table(KEYS)
    _refuse_keys_under_a_heading(top)
    for key in ("command", "variables"):
        if key not in top:
            raise source.error(f"{key} is missing")
    variables = read_variables(top["variables"])
    goal, mentions = _read_goal(source, top)
    listed = top["outputs"].table() if "outputs" in top else {}
    outputs = [_read_output(entry, variables) for entry in listed.values()]
    placeholder_values = variables.placeholders({})
    for name in goal.names:
        if name in placeholder_values:
            if type(placeholder_values[name]) not in (int, float):
                raise mentions[name].error(f"the variable {name} is no number")
        elif name not in listed:
            outputs.append(Output(name))

    commands = inputs.read_commands(top["command"])
    files = inputs.read_inputs(_entries(top, "files"), _entries(top, "templates"))
    # A result that an earlier run by hand has left in a folder must not pass for a new one.
    results = {output.file for output in outputs}
    files = {name: one for name, one in files.items() if one.is_template or name not in results}
    _check_placeholders(top["variables"], variables, commands, files)
    simulator = Simulator(
        tuple(tuple(str(word.value) for word in command) for command in commands),
        tuple(files.values()),
        tuple(outputs),
        _read_stdin(top, files),
        tuple(_checked(one, checks.whole, 0) for one in _entries(top, "exit_codes")) or (0,),
        _checked(top["timeout"], _read_timeout) if "timeout" in top else None,
        folder_of(source),
    )
    log = top["log"].text() if "log" in top else f"{name_of(source.path)}.csv"
    return Statement(
        source.path,
        simulator,
        variables,
        goal,
        _checked(top["max_evals"], checks.whole) if "max_evals" in top else None,
        _checked(top["workers"], _read_workers) if "workers" in top else 1,
        _checked(top["batch_size"], checks.whole, 1) if "batch_size" in top else None,
        os.path.join(simulator.home, os.path.expanduser(log)),
        [command[0] for command in commands],
        mentions | listed,
    )


def name_of(path: str) -> str:
    return os.path.splitext(os.path.basename(path).removesuffix(".txt"))[0]


def _read_timeout(name: str, given: object) -> float:
    if not 0 < (seconds := checks.real(name, given)) < math.inf:
        raise ValueError(f"{name} must be a finite number of seconds above 0, got {given}")
    return seconds


def _read_workers(name: str, given: object) -> int | None:
    return worker_count(checks.whole(name, given, -1))


def _checked(entry: Entry, check: Any, *more: object) -> Any:
    with entry.checking():
        return check(entry.name, entry.value, *more)


def _entries(top: Mapping[str, Entry], key: str) -> list[Entry]:
    return top[key].listed() if key in top else []


def _refuse_keys_under_a_heading(top: Mapping[str, Entry]) -> None:
    """In TOML, a line that is added at the end of the file belongs to the last heading."""
    for heading in ("variables", "outputs"):
        for key, entry in (top[heading].table() if heading in top else {}).items():
            if key in KEYS and not isinstance(entry.value, dict):
                raise entry.error(f"{key} stands under [{heading}]; move it to the top of the file")


def _read_goal(source: Entry, top: Mapping[str, Entry]) -> tuple[Goal, dict[str, Entry]]:
    """The goal, and where each of its outputs is first named."""
    objectives: dict[str, str] = {}
    mentions: dict[str, Entry] = {}
    for key in (key for key in top if key in ("minimize", "maximize")):
        for entry in top[key].listed():
            if (name := entry.text().strip()) in objectives:
                raise entry.error(f"{name} is an objective twice")
            objectives[name], mentions[name] = key[:3], entry
    if not objectives:
        raise source.error('name the output to optimize, as minimize = "power", or use maximize')
    limits: dict[str, Limit] = {}
    for entry in _entries(top, "subject_to"):
        with entry.checking():
            for limit in read_limits(entry.text()):
                limits[limit.name] = limit
                mentions.setdefault(limit.output, entry)
    return Goal(objectives, tuple(limits.values())), mentions


def _read_output(entry: Entry, variables: Variables) -> Output:
    if entry.name in variables.bounds:
        raise entry.error(f"{entry.name} is a variable too; give the output another name")
    if not isinstance(entry.value, dict):
        raise entry.error(
            f"write {entry.name} = {{ file = \"...\", pattern = '...' }}, or one of them"
        )
    parts = entry.table(_OUTPUT_KEYS)
    file = inputs.inside_name(parts["file"]) if "file" in parts else None
    pattern = _read_pattern(parts["pattern"]) if "pattern" in parts else None
    key = parts["key"].text() if "key" in parts else None
    if pattern is not None and key is not None:
        raise entry.error("give a pattern for text or a key for JSON, not both")
    if pattern is None and key is None and (file or "").lower().endswith(".json"):
        key = entry.name
    take = parts["take"].text() if "take" in parts else TAKES[0]
    if take not in TAKES:
        raise parts["take"].error(f"take must be one of {', '.join(TAKES)}, got {take!r}")
    return Output(entry.name, file, pattern, key, take)


def _read_pattern(entry: Entry) -> re.Pattern[str]:
    try:
        pattern = re.compile(entry.text(), re.MULTILINE)
    except (re.error, OverflowError) as error:
        raise entry.error(f"the pattern is no regular expression: {error}") from None
    if pattern.groups != 1:
        raise entry.error(
            r"the pattern needs one pair of brackets, around the number, as in 'total:\s*(\S+)'. "
            r"Write a bracket of the text as \( and any other group as (?:...)"
        )
    return pattern


def _read_stdin(top: Mapping[str, Entry], files: Mapping[str, InputFile]) -> str | None:
    if "stdin" not in top:
        return None
    if (name := inputs.inside_name(top["stdin"])) not in files:
        raise top["stdin"].error(f"list {name} in templates or files too")
    return name


def _check_placeholders(
    table: Entry, variables: Variables, commands: list[list[Entry]], files: Mapping[str, InputFile]
) -> None:
    words = [word for command in commands for word in command]
    used = inputs.used_placeholders(words, files, variables.placeholders({}))
    used |= {name.partition(".")[0] for name in used - variables.bounds.keys()}
    # A variable may only choose which others apply.
    used |= {name for one in variables.bounds.values() for name in getattr(one, "when", None) or ()}
    for name, entry in table.table().items():
        if name not in used:
            placeholder = f"{{{{{name}}}}}"
            copied = [one.name for one in files.values() if placeholder.encode() in one.data]
            advice = f"write {placeholder} in a template or in the command"
            if copied:
                advice = f"move {copied[0]} from files to templates"
            raise entry.error(f"the variable {name} is used nowhere; {advice}")
