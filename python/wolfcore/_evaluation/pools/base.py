"""What all pools have in common."""

from __future__ import annotations

import abc
import collections
import contextlib
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeAlias

from wolfcore._evaluation.pools.errors import WorkerError
from wolfcore._evaluation.pools.transport import Reply, attempt

Function: TypeAlias = Callable[[Any], Any]
# Each with the key under which its item was submitted.
Replies: TypeAlias = list[tuple[int, Reply]]

# Some systems do not act on Ctrl-C during a wait, so none lasts longer than this.
WAIT_SECONDS = 0.1


class Pool(abc.ABC):
    """Calls one function on items, which begin in the order of their submission."""

    def __init__(self) -> None:
        self._queue: collections.deque[tuple[int, Any]] = collections.deque()

    @abc.abstractmethod
    def size(self) -> int | None:
        """How many calls can run at once, if that is known."""

    def spare_items(self) -> int:
        """How many items should wait beside the running ones, so that no worker waits for one."""
        return 0

    def submit(self, items: Iterable[tuple[int, Any]]) -> None:
        """Takes each item with a key that no unanswered item has."""
        self._queue.extend(items)

    @abc.abstractmethod
    def wait(self, seconds: float = WAIT_SECONDS) -> Replies:
        """The calls that have ended. It may give none, after about that long."""

    def salvage(self) -> Replies:
        """For work that is given up: the calls that have ended. It starts and awaits none."""
        self._queue.clear()
        replies: Replies = []
        with contextlib.suppress(WorkerError):
            while ended := self.wait(0):
                replies += ended
        return replies

    def withdraw(self) -> list[int]:
        """Takes back the items that no worker has got yet, and gives their keys."""
        keys = [key for key, _ in self._queue]
        self._queue.clear()
        return keys

    def cancel(self) -> None:
        """Forgets all unanswered items, and leaves as little running as it can."""
        self._queue.clear()

    def close(self) -> None:
        """Ends the work. What belongs to the user stays open."""
        self.cancel()

    def completed(self, items: Iterable[Any]) -> Iterator[tuple[int, Any]]:
        """Each item's index and value, as they finish. Raises what the function raises."""
        self.cancel()
        numbered = list(enumerate(items))
        self.submit(numbered)
        left = len(numbered)
        while left:
            for index, reply in self.wait():
                left -= 1
                yield index, reply.unwrap()


class SerialPool(Pool):
    def __init__(self, function: Function) -> None:
        super().__init__()
        self._function = function

    def size(self) -> int:
        return 1

    def wait(self, seconds: float = WAIT_SECONDS) -> Replies:
        if not self._queue:
            return []
        key, item = self._queue.popleft()
        return [(key, attempt(self._function, item))]
