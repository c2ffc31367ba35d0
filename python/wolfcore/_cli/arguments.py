"""Reading the command line, with one clear line for each mistake."""

from __future__ import annotations

import argparse
import ast
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NoReturn

from wolfcore._support.checks import unknown_name

_NEGATIVE = re.compile(r"-\.?\d")
_WORDS = {"true": True, "false": False, "none": None}


class UsageError(Exception):
    """A mistake on the command line."""


class Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation that works today would break when an option is added.
        super().__init__(allow_abbrev=False, **options)

    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message} (see {self.prog} --help)")

    def parse_known_args(  # type: ignore[override]
        self, args: Sequence[str], namespace: argparse.Namespace | None = None
    ) -> tuple[argparse.Namespace, list[str]]:
        words = _attach_negative_values(args)
        if self._subparsers is None:
            self._refuse_unknown_options(words)
        return super().parse_known_args(words, namespace or argparse.Namespace())

    def _refuse_unknown_options(self, words: Iterable[str]) -> None:
        for word in words:
            option = word.partition("=")[0]
            if word == "--":
                break
            if option.startswith("--") and option not in self._option_string_actions:
                raise UsageError(unknown_name("option", option, self._option_string_actions))

    def _check_value(self, action: argparse.Action, value: Any) -> None:
        if action.choices is not None and value not in action.choices:
            raise UsageError(unknown_name(action.dest, value, action.choices))


def _attach_negative_values(words: Iterable[str]) -> list[str]:
    """Write `--shift -1e-3` as `--shift=-1e-3`, lest argparse take the value for an option."""
    joined: list[str] = []
    for word in words:
        if _NEGATIVE.match(word) and joined and re.fullmatch(r"--[\w-]+", joined[-1]):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def count(text: str) -> int:
    """A positive whole number, also written as 1e5 or 100_000."""
    try:
        number = float(text)
    except ValueError:
        number = 0.0
    if number < 1 or not number.is_integer():
        raise argparse.ArgumentTypeError(f"must be a positive whole number, got {text!r}")
    return int(number)


def refuse_missing_folder(option: str, folder: Path | None) -> None:
    if folder is not None and not folder.exists():
        raise UsageError(f"{option} {folder}: no such folder")


def add_run_arguments(parser: argparse.ArgumentParser, workers: int = 1) -> None:
    parser.add_argument(
        "--workers",
        type=int,
        default=workers,
        metavar="N",
        help=f"cores to use, -1 for all (default: {workers})",
    )
    parser.add_argument(
        "--progress",
        action=argparse.BooleanOptionalAction,
        help="force a progress bar on or off; else it shows on a terminal",
    )


def add_budget_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--max-iter", type=count, metavar="N", help="iterations of a run")
    parser.add_argument("--max-evals", type=count, metavar="N", help="evaluations of a run")
    parser.add_argument("--pop-size", type=count, metavar="N", help="points in an iteration")
    parser.add_argument("--seed", type=int, metavar="N", help="default: a new one, which is shown")


def split_settings(text: str) -> tuple[str, dict[str, Any]]:
    """Read `name` or `name:key=value,key=value`; a value is a Python literal or a bare word."""
    name, _, rest = text.partition(":")
    settings = {}
    for item in re.split(r",(?![^(\[]*[)\]])", rest) if rest else []:
        key, equals, value = (part.strip() for part in item.partition("="))
        if not (key.isidentifier() and equals and value) or key in settings:
            raise UsageError(
                f"write settings once each, as {name}:key=value,key=value; got {text!r}"
            )
        try:
            settings[key] = ast.literal_eval(value)
        except (ValueError, SyntaxError):
            settings[key] = _WORDS.get(value.lower(), value)
    return name, settings
