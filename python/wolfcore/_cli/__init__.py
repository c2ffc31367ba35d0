"""The `wolfcore` command."""

from __future__ import annotations

import argparse
import contextlib
import logging
import os
import sys
import warnings
from collections.abc import Container, Iterator, Sequence
from pathlib import Path

from wolfcore._cli import bias, compare, listing, pareto, report, reproduce, solve
from wolfcore._cli.advice import for_command_line
from wolfcore._cli.arguments import Parser, UsageError
from wolfcore._cli.output import Output, say
from wolfcore._cli.targets import where_in_user_code
from wolfcore._support.version import VERSION

_COMMANDS = {
    "list": listing,
    "solve": solve,
    "pareto": pareto,
    "report": report,
    "compare": compare,
    "bias": bias,
    "reproduce": reproduce,
}
_MISTAKES = (UsageError, ValueError, TypeError, ImportError, OSError, MemoryError)

EXIT_MISTAKE = 2
EXIT_INTERRUPTED = 130
EXIT_BROKEN_PIPE = 141


def build_parser() -> Parser:
    parser = Parser(prog="wolfcore", description="Find the best inputs of a function or a program.")
    parser.add_argument("--version", action="version", version=f"wolfcore {VERSION}")
    commands = parser.add_subparsers(title="commands", dest="command", metavar="COMMAND")
    for name, module in _COMMANDS.items():
        command = commands.add_parser(name, help=module.HELP, description=module.HELP)
        module.add_arguments(command)
        command.add_argument("--json", action="store_true", help="print one JSON value, no more")
        command.add_argument("--traceback", action="store_true", help="show an error in full")
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status."""
    parser = build_parser()
    arguments = None
    try:
        arguments = parser.parse_args(sys.argv[1:] if argv is None else argv)
        if arguments.command is None:
            raise UsageError(f"name a command: {', '.join(_COMMANDS)} (see wolfcore --help)")
        _expand_home(arguments)
        with Output(as_json=arguments.json) as output, _one_line_warnings(vars(arguments)):
            status: int = _COMMANDS[arguments.command].run(arguments, output)
    except KeyboardInterrupt:
        say("wolfcore: interrupted")
        return EXIT_INTERRUPTED
    except (Exception, SystemExit) as error:
        if isinstance(error, SystemExit) and arguments is None:  # --help and --version
            raise
        if isinstance(error, BrokenPipeError) and not where_in_user_code(error):
            # The reader has gone, as `head` does; keep Python's last flush from complaining.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return EXIT_BROKEN_PIPE
        if getattr(arguments, "traceback", False):
            raise
        say(f"wolfcore: error: {_explain(error, vars(arguments) if arguments else ())}")
        return EXIT_MISTAKE
    return status


def _expand_home(arguments: argparse.Namespace) -> None:
    """A shell leaves the ~ of --out=~/runs as it is."""
    for name, value in vars(arguments).items():
        if isinstance(value, Path):
            setattr(arguments, name, Path(os.path.expanduser(value)))


class _Warnings(logging.Handler):
    def __init__(self, options: Container[str]) -> None:
        super().__init__(logging.WARNING)
        self._options = options

    def emit(self, record: logging.LogRecord) -> None:
        self.show(record.getMessage())

    def show(self, message: object, *_: object, **__: object) -> None:
        say(f"wolfcore: warning: {for_command_line(str(message), self._options)}")


@contextlib.contextmanager
def _one_line_warnings(options: Container[str]) -> Iterator[None]:
    log, handler = logging.getLogger("wolfcore"), _Warnings(options)
    log.addHandler(handler)
    try:
        with warnings.catch_warnings():
            warnings.showwarning = handler.show
            yield
    finally:
        log.removeHandler(handler)


def _explain(error: BaseException, options: Container[str]) -> str:
    message = " ".join(str(error).split())
    if place := where_in_user_code(error):
        return f"{place}: {type(error).__name__}: {message}"
    if isinstance(error, OSError) and error.filename and error.strerror:
        return f"{error.filename}: {error.strerror}"
    if isinstance(error, _MISTAKES) and message:
        return message if isinstance(error, UsageError) else for_command_line(message, options)
    return f"{type(error).__name__}: {message} (--traceback shows more)"
