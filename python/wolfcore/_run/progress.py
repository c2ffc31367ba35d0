"""A progress bar that costs nothing until it shows."""

from __future__ import annotations

import sys
import time
from typing import Any

from wolfcore._support import checks

_QUIET_SECONDS = 2.0


def _someone_watches() -> bool:
    isatty = getattr(sys.stderr, "isatty", None)
    return "ipykernel" in sys.modules or bool(isatty and isatty())


class ProgressBar:
    """`show` is True, False, or None for: on a terminal or in a notebook, and only after 2 s.

    With `total` the bar counts items. Without, `update` takes a fraction.
    """

    def __init__(self, show: bool | None, label: str, total: int | None = None) -> None:
        if show is None:
            self._delay = _QUIET_SECONDS if _someone_watches() else None
        else:
            self._delay = 0.0 if checks.flag("progress", show) else None
        self._label = label
        self._total = total
        self._started = time.monotonic()
        self._bar: Any = None

    @property
    def due(self) -> bool:
        return self._delay is not None and time.monotonic() - self._started >= self._delay

    def update(self, done: float, remark: str = "") -> None:
        if not self.due:
            return
        if self._bar is None:
            from tqdm import tqdm

            layout = None if self._total else "{l_bar}{bar}| [{elapsed}<{remaining}{postfix}]"
            self._bar = tqdm(
                desc=self._label, total=self._total or 1.0, initial=done, bar_format=layout
            )
        self._bar.set_postfix_str(remark, refresh=False)
        self._bar.update(done - self._bar.n)

    def __enter__(self) -> ProgressBar:
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()
