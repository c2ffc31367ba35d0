"""One evaluation: fill in the inputs, run the program, and read its outputs."""

from __future__ import annotations

import contextlib
import dataclasses
import errno
import math
import os
import shutil
import signal
import time
from collections.abc import Mapping
from typing import Any

from wolfcore._job import outputs, process
from wolfcore._job.outputs import STDERR, STDOUT, Output, Reading, UnreadableOutput
from wolfcore._job.templates import InputFile, fill

# While another thread starts a program, its child briefly holds a script that was just written.
_BUSY_TRIES, _BUSY_SECONDS = 50, 0.01


class SimulationError(RuntimeError):
    """The program has failed, or has not given an output."""


@dataclasses.dataclass(frozen=True)
class Simulator:
    commands: tuple[tuple[str, ...], ...]
    inputs: tuple[InputFile, ...]
    outputs: tuple[Output, ...]
    stdin: str | None
    exit_codes: tuple[int, ...]
    timeout: float | None
    home: str  # the job file's folder

    def write_inputs(self, folder: str, values: Mapping[str, Any]) -> None:
        for file in self.inputs:
            file.write(folder, values)

    def filled_commands(self, values: Mapping[str, Any]) -> list[list[str]]:
        return [[fill(word, values) for word in command] for command in self.commands]

    def find_program(self, name: str, folder: str | None = None) -> str | None:
        """Among an evaluation's files, beside the job file, or on the PATH."""
        name = os.path.expanduser(name)
        places = [os.path.join(one, name) for one in (folder, self.home) if one is not None]
        found = map(shutil.which, places if os.path.dirname(name) else [name, *places])
        return next((os.path.abspath(path) for path in found if path), None)

    def run(self, folder: str, values: Mapping[str, Any], mark: str) -> None:
        """Raises `SimulationError` or `TimeoutError`."""
        self.write_inputs(folder, values)
        deadline = time.monotonic() + (self.timeout or math.inf)
        for command in self.filled_commands(values):
            try:
                status = self._run_command(command, folder, mark, deadline)
            except TimeoutError:
                raise TimeoutError(f"{command[0]} was ended after {self.timeout:g} s") from None
            except process.TooMuchOutput:
                size = f"{process.MOST_PRINTED_BYTES / 1e9:g} GB"
                raise SimulationError(f"{command[0]} was ended after it printed {size}") from None
            except OSError as error:
                raise SimulationError(f"{command[0]} could not start: {_why(error)}") from None
            if status not in self.exit_codes:
                raise SimulationError(self._explain_exit(command, status, folder))

    def read(self, folder: str) -> tuple[dict[str, Reading], dict[str, str]]:
        """The outputs that the job needs, and why each of the missing ones could not be read."""
        readings, faults = {}, {}
        for output in self.outputs:
            try:
                reading = output.read(folder)
                if math.isnan(reading.value):
                    raise UnreadableOutput(f"{outputs.quote(reading.source)} is not a number")
                readings[output.name] = reading
            except (UnreadableOutput, OSError) as error:
                faults[output.name] = str(error)
        return readings, faults

    def _run_command(self, command: list[str], folder: str, mark: str, deadline: float) -> int:
        if (program := self.find_program(command[0], folder)) is None:
            raise FileNotFoundError(errno.ENOENT, "there is no such program")
        source = os.devnull if self.stdin is None else os.path.join(folder, self.stdin)
        with (
            open(source, "rb") as stdin,
            open(os.path.join(folder, STDOUT), "ab") as stdout,
            open(os.path.join(folder, STDERR), "ab") as stderr,
        ):
            arguments, streams = [program, *command[1:]], (stdin, stdout, stderr)
            for _ in range(_BUSY_TRIES):
                try:
                    return process.run_program(arguments, folder, streams, mark, deadline)
                except OSError as error:
                    if error.errno != errno.ETXTBSY:
                        raise
                    time.sleep(_BUSY_SECONDS)
            raise OSError(errno.ETXTBSY, os.strerror(errno.ETXTBSY))

    def _explain_exit(self, command: list[str], status: int, folder: str) -> str:
        if status < 0:
            with contextlib.suppress(ValueError):
                return f"{command[0]} was killed by signal {-status} ({signal.strsignal(-status)})"
        cause = f"{command[0]} ended with status {status}"
        if not self.read(folder)[1]:
            codes = sorted({*self.exit_codes, status})
            return f"{cause}, but gave every output. If that is normal, write exit_codes = {codes}"
        for word in command[1:]:
            beside, inside = (os.path.join(one, word) for one in (self.home, folder))
            if os.path.isfile(beside) and not os.path.exists(inside):
                return f"{cause}. If it needs {word}, list that in `files` or `templates`"
        return cause


def _why(error: OSError) -> str:
    if error.errno == errno.ENOEXEC:
        return "a script needs a first line such as #!/bin/sh, or its interpreter in the command"
    if error.errno == errno.ENOENT and error.filename:
        return "its #! line names a program that is missing, or ends as lines do on Windows"
    return error.strerror or str(error)
