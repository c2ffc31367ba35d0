"""What a command minimises: a built-in problem, a function in a file, or a dispatch table."""

from __future__ import annotations

import argparse
import os
import re
import runpy
import sys
import traceback
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from wolfcore._cli.arguments import UsageError, count, refuse_missing_folder, split_settings
from wolfcore._support.checks import unknown_name
from wolfcore.problems import _catalogue as catalogue
from wolfcore.problems._job import job
from wolfcore.problems._load_dispatch.problem import dispatch

HELP = (
    "a built-in problem (sphere, or optical_buffer:resolution=4 with settings), "
    "a job file (amplifier.toml), "
    "a function in a file (model.py:cost), a dispatch table (units.csv or a workbook, with "
    "--demand), or a MATPOWER case"
)

_MODULE_NAME = "__wolfcore_user_file__"
_FUNCTION = re.compile(r"(.+\.py)(?::(\w*))?", re.IGNORECASE | re.DOTALL)
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".ods", ".m")
_OPTIONS_OF_KIND = {
    "built-in problem": ("dim", "shift", "cec_data"),
    "job file": (),
    "function in a file": ("dim", "bounds", "constraints", "batched"),
    "dispatch table": ("demand", "losses", "score", "decimal", "columns", "sheet"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(several_objectives=False)
    add = parser.add_argument_group("a built-in problem").add_argument
    add("--dim", type=count, metavar="N", help="variables; also repeats a single pair of --bounds")
    add("--shift", type=float, metavar="S", help="minimise f(x - S) in the same box")
    add(
        "--cec-data",
        type=Path,
        metavar="PATH",
        help="the CEC files' folder, or the archive of CF1 to CF6",
    )
    add = parser.add_argument_group("a function in a file").add_argument
    add(
        "--bounds",
        type=_bounds,
        metavar="LOW:HIGH,...",
        help="a pair for each variable (default: the file's variable `bounds`)",
    )
    add(
        "--constraints",
        metavar="NAME",
        help="the file's g, for g(x) <= 0 (default: its `constraints`, if it has that)",
    )
    add("--batched", action="store_true", default=None, help="it takes one point a row")
    add = parser.add_argument_group("a dispatch table").add_argument
    add("--demand", type=float, metavar="MW", help="the load to meet")
    add("--losses", type=Path, metavar="FILE", help="the loss matrix, or a table of coefficients")
    add(
        "--score",
        choices=("repair", "cec2011"),
        help="make each point meet the demand (the default), or add the competition's penalties",
    )
    add("--decimal", choices=(".", ","), metavar="MARK", help="if the table leaves it in doubt")
    add(
        "--columns",
        type=_columns,
        metavar="YOURS=OURS,...",
        help="what your headings mean, as in a=cost_quadratic; with nothing after =, it is ignored",
    )
    add("--sheet", metavar="NAME", help="the workbook's sheet, if several hold units")


def refuse_unused_options(targets: Sequence[str], arguments: argparse.Namespace) -> None:
    used = {option for target in targets for option in _OPTIONS_OF_KIND[_kind(target)]}
    for kind, options in _OPTIONS_OF_KIND.items():
        for option in options:
            if option not in used and getattr(arguments, option) is not None:
                raise UsageError(f"--{option.replace('_', '-')} is for a {kind}, and none is given")
    refuse_missing_folder("--cec-data", arguments.cec_data)


def is_built_in(target: str) -> bool:
    return _kind(target) == "built-in problem"


def is_job(target: str) -> bool:
    return _kind(target) == "job file"


def file_of(target: str) -> Path:
    """Where the target is, if it is in a file."""
    match = _FUNCTION.fullmatch(target)
    return Path(os.path.expanduser(match[1] if match else target))


def load(target: str, arguments: argparse.Namespace) -> dict[str, Any]:
    """The arguments of `minimize` that define the target."""
    if match := _FUNCTION.fullmatch(target):
        return _function(file_of(target), match[2], arguments)
    if is_job(target):
        try:
            return {"fun": job(target)}
        except ValueError as error:  # It names the file's keys, which are not to become options.
            raise UsageError(str(error)) from error
    if is_built_in(target):
        name, settings = split_settings(target)
        shared = {"dim": arguments.dim, "shift": arguments.shift, "data_dir": arguments.cec_data}
        given = {key: value for key, value in shared.items() if value is not None}
        return {"fun": catalogue.get(name, **(given | settings))}
    file_of(target).stat()
    if arguments.demand is None and not target.lower().endswith(".m"):
        raise UsageError(f"{target} is read as a dispatch table, which needs --demand")
    options: dict[str, Any] = {"score": arguments.score or "repair", "decimal": arguments.decimal}
    options |= {"columns": arguments.columns, "sheet": arguments.sheet}
    if arguments.several_objectives:
        options["emissions"] = True
    return {"fun": dispatch(target, arguments.demand, arguments.losses, **options)}


def where_in_user_code(error: BaseException) -> str:
    """The innermost line of the user's file that the error passed through, if any."""
    places = [
        f"{frame.f_code.co_filename}, line {line}"
        for frame, line in traceback.walk_tb(error.__traceback__)
        if frame.f_globals.get("__name__") == _MODULE_NAME
    ]
    return places[-1] if places else ""


def _kind(target: str) -> str:
    if _FUNCTION.fullmatch(target):
        return "function in a file"
    suffix = Path(target).suffix.lower()
    # Notepad may add .txt to the name.
    if target.lower().endswith((".toml", ".toml.txt")):
        return "job file"
    if suffix in _TABLE_SUFFIXES or (suffix and file_of(target).is_file()):
        return "dispatch table"
    return "built-in problem"


def _columns(text: str) -> dict[str, str | None]:
    parts = [item.rpartition("=") for item in text.split(",")]
    if not all(theirs for theirs, _, _ in parts):
        raise argparse.ArgumentTypeError(
            f"write it as a=cost_quadratic,b=cost_linear; got {text!r}"
        )
    return {theirs.strip(): ours.strip() or None for theirs, _, ours in parts}


def _bounds(text: str) -> list[tuple[float, float]]:
    try:
        pairs = [pair.split(":") for pair in text.split(",")]
        return [(float(low), float(high)) for low, high in pairs]
    except ValueError:
        raise argparse.ArgumentTypeError(f"write them as -5:5 or -5:5,0:1, got {text!r}") from None


def _run_file(path: Path) -> dict[str, Any]:
    if not path.is_file():
        raise UsageError(f"{path}: no such file")
    sys.path.insert(0, str(path.resolve().parent))  # For its own imports, as when Python runs it.
    command_line, sys.argv = sys.argv, [str(path)]
    try:
        # Under a name that cannot be imported, its functions travel to workers by value.
        return runpy.run_path(str(path), run_name=_MODULE_NAME)
    except SyntaxError as error:
        raise UsageError(f"{error.filename}, line {error.lineno}: {error.msg}") from error
    except SystemExit as error:
        raise UsageError(
            f"{path} exits when loaded; put that code under `if __name__ == '__main__':`"
        ) from error
    finally:
        sys.argv = command_line


def load_member(path: Path, name: str) -> Any:
    return _member(path, _run_file(path), name)


def _member(path: Path, members: Mapping[str, Any], name: str) -> Any:
    if name not in members:
        raise UsageError(
            unknown_name(f"name in {path}", name, [key for key in members if key[0] != "_"])
        )
    return members[name]


def _function(path: Path, name: str | None, arguments: argparse.Namespace) -> dict[str, Any]:
    if not name:
        raise UsageError(f"name the function too, as {path}:NAME")
    members = _run_file(path)
    options = {
        "fun": _member(path, members, name),
        "bounds": arguments.bounds or members.get("bounds"),
        "constraints": members.get("constraints"),
        "batched": arguments.batched,
    }
    if arguments.several_objectives:
        options |= {key: members.get(key) for key in ("directions", "true_front", "reference")}
    elif arguments.command == "compare":
        options["best_known"] = members.get("best_known")
    if not callable(options["fun"]):
        raise UsageError(f"{name} in {path} is no function but {type(options['fun']).__name__}")
    if arguments.constraints is not None:
        options["constraints"] = _member(path, members, arguments.constraints)
    if options["bounds"] is None:
        raise UsageError(f"give --bounds LOW:HIGH,... or define `bounds` in {path}")
    if arguments.dim is not None:
        if arguments.bounds is None or len(arguments.bounds) not in (1, arguments.dim):
            raise UsageError(f"--dim {arguments.dim} needs --bounds with one pair, or that many")
        options["bounds"] = arguments.bounds * (arguments.dim // len(arguments.bounds))
    return {key: value for key, value in options.items() if value is not None}
