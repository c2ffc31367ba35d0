"""Draws the manual's pictures again: python scripts/pictures.py [PAGE ...]

It runs a page's code, and keeps each saved picture that the page shows.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def redraw(page: Path) -> None:
    text = page.read_text(encoding="utf-8")
    code = "\n".join(re.findall(r"^```python\n(.*?)^```$", text, flags=re.MULTILINE | re.DOTALL))
    shown = [name for name in re.findall(r"images/([\w.-]+)\)", text) if name in code]
    if not shown:
        return
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "page.py").write_text(code, encoding="utf-8")
        environment = os.environ | {"MPLBACKEND": "Agg"}
        subprocess.run([sys.executable, "page.py"], cwd=folder, env=environment, check=True)
        for name in shown:
            print(shutil.copy(Path(folder, name), ROOT / "docs" / "images"))


if __name__ == "__main__":
    for one in map(Path, sys.argv[1:] or sorted(ROOT.glob("docs/**/*.md"))):
        redraw(one)
