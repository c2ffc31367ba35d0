"""The life of a worker process.

It gets a function and answers whether it could load it, and how its modules differ from the run's.
It then answers each item with a reply until the run ends, and waits a while for another run.
"""

from __future__ import annotations

import contextlib
import os
import pickle
import signal
import sys
from multiprocessing.connection import Connection

from wolfcore._evaluation.pools.imports import first_difference
from wolfcore._evaluation.pools.process_tree import end_with_parent
from wolfcore._evaluation.pools.transport import Reply, attempt

END_OF_RUN = b""
_IDLE_SECONDS = 60.0


def serve(connection: Connection, lifeline: Connection, started: float) -> None:
    # A console on Windows sends Ctrl-C to the workers too, but the run decides what follows.
    # Unlike SIG_IGN, a handler is not inherited by the programs that an objective starts.
    signal.signal(signal.SIGINT, lambda *_: None)
    end_with_parent(lifeline)
    with contextlib.suppress(EOFError, ConnectionError):
        _serve_run(connection)
        while connection.poll(_IDLE_SECONDS) and not _code_edited_since(started):
            _serve_run(connection)


def _serve_run(connection: Connection) -> None:
    packed, marks = connection.recv_bytes(), connection.recv()
    loaded = attempt(pickle.loads, packed)
    del packed
    connection.send(Reply(first_difference(marks), loaded.error))
    while (message := connection.recv_bytes()) != END_OF_RUN:
        reply = attempt(lambda item: loaded.value(pickle.loads(item)), message)
        _flush_output()
        connection.send(reply)


def _flush_output() -> None:
    """A worker may be killed at any time, and what the objective printed would be lost."""
    for stream in (sys.stdout, sys.stderr):
        with contextlib.suppress(AttributeError, OSError, ValueError):
            stream.flush()


def _code_edited_since(moment: float) -> bool:
    """If so, this process would run other code than a new one."""
    for module in list(sys.modules.values()):
        with contextlib.suppress(AttributeError, KeyError, TypeError, OSError):
            # Plain attribute access would set a lazy module loading.
            if os.stat(object.__getattribute__(module, "__dict__")["__file__"]).st_mtime > moment:
                return True
    return False
