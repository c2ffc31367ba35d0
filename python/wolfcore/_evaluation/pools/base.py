"""What all pools have in common."""

from __future__ import annotations

import abc
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from typing import Any, TypeAlias

from wolfcore._evaluation.pools.transport import Reply, attempt

Function: TypeAlias = Callable[[Any], Any]
Replies: TypeAlias = Generator[tuple[int, Reply], None, None]

# Some systems do not act on Ctrl-C during a wait, so none lasts longer than this.
WAIT_SECONDS = 0.1


class Pool(abc.ABC):
    """Calls one function on items, one lot of items at a time."""

    _lot: Replies | None = None

    @abc.abstractmethod
    def size(self) -> int | None:
        """How many calls can run at once, if that is known."""

    @abc.abstractmethod
    def _run(self, items: Sequence[Any]) -> Replies:
        """When closed early, it leaves as little running as it can."""

    def replies(self, items: Iterable[Any]) -> Iterator[tuple[int, Reply]]:
        """Each item's index and reply, as they finish. Ends the previous lot."""
        self._end_lot()
        self._lot = self._run(list(items))
        return self._lot

    def completed(self, items: Iterable[Any]) -> Iterator[tuple[int, Any]]:
        """Each item's index and value, as they finish. Raises what the function raises."""
        for index, reply in self.replies(items):
            yield index, reply.unwrap()

    def close(self) -> None:
        """Ends the work. What belongs to the user stays open."""
        self._end_lot()

    def _end_lot(self) -> None:
        if self._lot is not None:
            self._lot.close()


class SerialPool(Pool):
    def __init__(self, function: Function) -> None:
        self._function = function

    def size(self) -> int:
        return 1

    def _run(self, items: Sequence[Any]) -> Replies:
        for index, item in enumerate(items):
            yield index, attempt(self._function, item)
