"""The library's messages advise Python calls. These are the same in the command line's words."""

from __future__ import annotations

import ast
import re
from collections.abc import Container

from wolfcore._support.text import shell_line

_PHRASES = {
    "use wolfcore.minimize": "use wolfcore solve",
    "use wolfcore.pareto": "use wolfcore pareto",
    "the default method, wolfcore.minimize": "the default method, --method auto",
    "with problems.dispatch(table, demand)": "with wolfcore solve TABLE --demand MW",
    "as data_dir (--cec-data)": "with --cec-data",
    "accept the change with wolfcore.load(path).save(path)": "you can ignore this warning",
}
_CALL_OF_PARETO = re.compile(r"write wolfcore\.pareto\(.*\)")
_COLUMNS = re.compile(r"columns=(\{.*?(?:'|None)\})")
# `sheet=`, `decimal='.'` or `batched=True` as advice, or a bare `max_evals`; but no quoted text.
_ARGUMENT = re.compile(
    r"""(?<!\w)(?:'[^']*'|"[^"]*")"""
    r"|(?<!\S)(?:(?P<keyword>[a-z_0]+)=(?:True|'(?P<word>[^']*)'|(?![\w(\[]))"
    r"|(?P<bare>[a-z]+_[a-z_]+)(?=[,.;]?(?:\s|$)))"
)


def for_command_line(message: str, options: Container[str]) -> str:
    """`options` are the names of the command's own, as in `max_evals`."""
    for phrase, replacement in _PHRASES.items():
        message = message.replace(phrase, replacement)
    message = _CALL_OF_PARETO.sub("use wolfcore pareto", message)
    message = _COLUMNS.sub(_columns_option, message)

    def as_option(found: re.Match[str]) -> str:
        name = found["keyword"] or found["bare"]
        # pop_size is also a setting, as in gwo:pop_size=9.
        if name not in options or name == "pop_size":
            return found[0]
        return " ".join(filter(None, [f"--{name.replace('_', '-')}", found["word"]]))

    return _ARGUMENT.sub(as_option, message)


def _columns_option(found: re.Match[str]) -> str:
    try:
        meanings = ast.literal_eval(found[1])
    except (ValueError, SyntaxError):
        return found[0]
    pairs = ",".join(f"{theirs}={ours or ''}" for theirs, ours in meanings.items())
    return f"--columns {shell_line([pairs])}"
