"""What goes wrong with a worker itself, as opposed to the function that it calls."""

from __future__ import annotations

from typing import Any


class WorkerError(RuntimeError):
    """A worker died, or its pool or cluster broke down.

    `result` holds what was finished by then: for a run, the best point so far.
    """

    result: Any = None


class WorkerTraceback(Exception):
    """The traceback of an exception in another process, shown as that exception's cause."""


class TimeLimitError(Exception):
    """A pool has ended a call that took too long. No function of a user's raises this."""
