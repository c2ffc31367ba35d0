"""Runs the code of the manual's pages, and renews their printed output and their pictures.

A page shows what a `python` block prints in a block that follows it and opens with
```text title="Output". Leave that empty, and this script fills it.
"""

from __future__ import annotations

import argparse
import math
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]

_BLOCK = re.compile(
    r'^```python\n(?P<code>.*?)^```$(?:\s*^```text title="Output"\n(?P<output>.*?)^```$)?',
    re.MULTILINE | re.DOTALL,
)
_END_OF_BLOCK = "<end of a block>\n"
_NUMBER = re.compile(r"-?\d+\.?\d*(?:e[-+]?\d+)?")
_TIME = re.compile(r"^ *elapsed:.*$", re.MULTILINE)
# An objective that NumPy rounds otherwise, as on another processor, takes a run elsewhere.
_CLOSE = {"rel_tol": 0.02, "abs_tol": 1e-3}


def printed(text: str, folder: Path) -> list[str]:
    """What each block of a page prints. The blocks run as one script."""
    ending = f"print({_END_OF_BLOCK!r}, end='', flush=True)\n"
    code = "".join(block["code"] + ending for block in _BLOCK.finditer(text))
    (folder / "page.py").write_text(code, encoding="utf-8")
    environment = os.environ | {"MPLBACKEND": "Agg", "PYTHONUTF8": "1", "COLUMNS": "90"}
    command = [sys.executable, "page.py"]
    output = subprocess.check_output(command, cwd=folder, env=environment, encoding="utf-8")
    parts = output.split(_END_OF_BLOCK)[:-1]
    return [re.sub(r" +$", "", part, flags=re.MULTILINE) for part in parts]


def agree(shown: str, output: str) -> bool:
    """The same words and nearly the same numbers, whatever time the run took."""
    texts = [_TIME.sub("", text) for text in (shown, output)]
    words = ["".join(_NUMBER.sub("0", text).split()) for text in texts]
    numbers = zip(*(map(float, _NUMBER.findall(text)) for text in texts), strict=True)
    return words[0] == words[1] and all(math.isclose(*pair, **_CLOSE) for pair in numbers)


def renew(page: Path, only_check: bool) -> None:
    text = page.read_text(encoding="utf-8")
    blocks = list(_BLOCK.finditer(text))
    pictures = re.findall(r"images/([\w.-]+)\)", text)
    drawn = [name for name in pictures if any(name in block["code"] for block in blocks)]
    if not (only_check or drawn or any(block["output"] is not None for block in blocks)):
        return
    with tempfile.TemporaryDirectory() as folder:
        outputs = printed(text, Path(folder))
        for name in () if only_check else drawn:
            shutil.copy(Path(folder, name), ROOT / "docs" / "images")
    for block, output in reversed(list(zip(blocks, outputs, strict=True))):
        if block["output"] is None:
            continue
        if only_check and not agree(block["output"], output):
            sys.exit(f"{page} shows\n{block['output']}but prints\n{output}Run scripts/manual.py")
        text = text[: block.start("output")] + output + text[block.end("output") :]
    if not only_check:
        page.write_text(text, encoding="utf-8")
        print(page)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pages", nargs="*", type=Path, default=PAGES, help="default: all")
    parser.add_argument("--check", action="store_true", help="fail if an output is stale")
    arguments = parser.parse_args()
    for one in arguments.pages:
        renew(one, arguments.check)
