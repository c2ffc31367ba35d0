"""The keys `command`, `templates` and `files` of a job file, and their placeholders."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from pathlib import PurePosixPath
from typing import Any

from wolfcore._job.outputs import STDERR, STDOUT
from wolfcore._job.source import Entry, JobFileError, folder_of
from wolfcore._job.templates import InputFile, placeholders, written
from wolfcore._support import checks


def read_commands(entry: Entry) -> list[list[Entry]]:
    """The words of one command, or of several that run in turn."""
    if not isinstance(entry.value, list) or not entry.value:
        raise entry.error('command must be a list of words, as in ["ngspice", "-b", "amp.cir"]')
    several = all(isinstance(one, list) and one for one in entry.value)
    commands = [one.listed() for one in (entry.listed() if several else [entry])]
    for program, *arguments in commands:
        program.text()
        for word in arguments:
            if type(word.value) not in (str, int, float) or "\0" in str(word.value):
                raise word.error(f"a command's word must be text, got {checks.show(word.value)}")
            if word.value in ("<", ">", ">>", "|", "&&", "2>&1"):
                raise word.error(
                    f"no shell runs the command, so {word.value} has no meaning. The print is read "
                    'anyway; stdin = "file" gives input, and [[...], [...]] runs several commands'
                )
    return commands


def inside_name(entry: Entry) -> str:
    """A path inside an evaluation's folder."""
    path = PurePosixPath(entry.text().replace("\\", "/"))
    if _leaves_folder(path):
        raise entry.error(f"{entry.value} must lie inside the folder in which the program runs")
    return str(path)


def _leaves_folder(path: PurePosixPath) -> bool:
    return path.is_absolute() or ".." in path.parts or os.path.isabs(path)


def read_inputs(files: list[Entry], templates: list[Entry]) -> dict[str, InputFile]:
    """By their names in an evaluation's folder. A template replaces its copy among `files`."""
    inputs: dict[str, InputFile] = {}
    sources: dict[str, str] = {}
    for entries, is_template in ((files, False), (templates, True)):
        for entry in entries:
            try:
                for name, source in _files_of(entry):
                    if not os.path.samefile(sources.setdefault(name, source), source):
                        raise entry.error(f"two files would be copied to {name}")
                    with open(source, "rb") as file:
                        executable = os.access(source, os.X_OK)
                        inputs[name] = InputFile(name, file.read(), executable, is_template)
            except OSError as error:
                raise entry.error(f"{error.filename}: {error.strerror}") from None
    return {name: one for name, one in inputs.items() if name not in (STDOUT, STDERR)}


def _files_of(entry: Entry) -> Iterator[tuple[str, str]]:
    """Each file's name in an evaluation's folder, and its path."""
    path = PurePosixPath(os.path.expanduser(entry.text()).replace("\\", "/"))
    home = folder_of(entry)
    source = os.path.normpath(os.path.join(home, path))
    name = os.path.basename(source) if _leaves_folder(path) else str(path)
    if not os.path.isdir(source):
        yield name, source
        return
    if os.path.join(home, "").startswith(os.path.join(source, "")):
        raise entry.error(f"{entry.value} holds the job file and its log; list the files instead")
    for folder, folders, files in os.walk(source, followlinks=True):
        folders.sort()
        inner = PurePosixPath(name, os.path.relpath(folder, source).replace(os.sep, "/"))
        yield from ((str(inner / file), os.path.join(folder, file)) for file in sorted(files))


def used_placeholders(
    words: list[Entry], inputs: Mapping[str, InputFile], values: Mapping[str, Any]
) -> set[str]:
    """Their names. Each must be among `values`, and its format must fit."""
    texts: list[tuple[str, Entry | str]] = [(str(word.value), word) for word in words]
    texts += [(one.text, one.name) for one in inputs.values() if one.is_template]
    used = set()
    for text, origin in texts:
        for name, form, line in placeholders(text):
            try:
                if name not in values:
                    raise ValueError(checks.unknown_name("variable", name, values))
                written(values[name], form)
            except ValueError as error:
                cause = f"{{{{{name}}}}}: {error}"
                if isinstance(origin, Entry):
                    raise origin.error(cause) from None
                raise JobFileError(f"{origin}, line {line}: {cause}") from None
            used.add(name)
    return used
