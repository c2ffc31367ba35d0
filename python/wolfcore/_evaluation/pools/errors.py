"""What goes wrong with a worker itself, as opposed to the function that it calls."""

from __future__ import annotations

from typing import Any


class WorkerError(RuntimeError):
    """A worker died, or its pool or cluster broke down.

    Attributes:
        result: What was finished by then: for a run, the best point so far.

    Examples:
        >>> import wolfcore
        >>> try:
        ...     result = wolfcore.minimize(sum, [(0, 1)] * 2, max_evals=100)  # add workers=
        ... except wolfcore.WorkerError as error:
        ...     result = error.result
    """

    result: Any = None


class WorkerTraceback(Exception):
    """The traceback of an exception in another process, shown as that exception's cause."""


class TimeLimitError(Exception):
    """A pool has ended a call that took too long. No function of a user's raises this."""
