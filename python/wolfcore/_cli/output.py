"""Results go to standard output and all else to standard error."""

from __future__ import annotations

import contextlib
import json
import math
import os
import sys
from collections.abc import Iterator, Mapping
from typing import TextIO

import numpy as np

from wolfcore._support.text import printable

_STDOUT, _STDERR = 1, 2


def say(line: str) -> None:
    print(printable(line), file=sys.stderr, flush=True)


class Output(contextlib.ExitStack):
    """A command's results, as text or as one JSON value.

    For JSON, whatever else is printed meanwhile goes to standard error: the user's function may
    print, and so may a program that it starts or a worker process.
    """

    def __init__(self, as_json: bool) -> None:
        super().__init__()
        self._as_json = as_json
        self._stream = sys.stdout

    def __enter__(self) -> Output:
        if self._as_json:
            self._stream = self.enter_context(_stdout_to_ourselves())
        return self

    def text(self, text: str) -> None:
        """Print a part of the result, unless JSON was asked for."""
        if not self._as_json:
            encoding = self._stream.encoding or "utf-8"
            text = text.rstrip("\n").encode(encoding, "backslashreplace").decode(encoding)
            print(text, file=self._stream, flush=True)

    def json(self, value: object) -> None:
        """Print the whole result, if JSON was asked for."""
        if self._as_json:
            text = json.dumps(_plain(value), indent=2, allow_nan=False, default=repr)
            print(text, file=self._stream, flush=True)


@contextlib.contextmanager
def _stdout_to_ourselves() -> Iterator[TextIO]:
    stream = sys.stdout
    with contextlib.ExitStack() as stack:
        if stream is sys.__stdout__:
            sys.stdout.flush()
            stream = stack.enter_context(open(os.dup(_STDOUT), "w", encoding="utf-8"))
            # Not undone: C libraries flush what they have buffered only when the process ends.
            os.dup2(_STDERR, _STDOUT)
        stack.enter_context(contextlib.redirect_stdout(sys.stderr))
        yield stream


def _plain(value: object) -> object:
    """JSON has no NaN or infinity, so those become null."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
