"""Typesets the table that a page exports: python scripts/table_pictures.py PAGE ...

The picture replaces the page's images/*-table.png. It needs pdflatex and pdftoppm.
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image, ImageOps

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"
PAPER = r"\documentclass{article}\pagestyle{empty}\begin{document}\input{table}\end{document}"
COMMANDS = (
    [sys.executable, "page.py"],
    ["pdflatex", "-interaction=batchmode", "-halt-on-error", "paper"],
    ["pdftoppm", "-r", "140", "-gray", "-png", "-singlefile", "paper.pdf", "paper"],
)

for page in sys.argv[1:]:
    text = Path(page).read_text("utf-8")
    (name,) = re.findall(r"images/([\w-]+-table\.png)", text)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "page.py").write_text("".join(re.findall(r"(?s)```python\n(.*?)```", text)))
        Path(folder, "paper.tex").write_text(PAPER)
        for command in COMMANDS:
            subprocess.run(command, cwd=folder, env=os.environ | {"MPLBACKEND": "Agg"}, check=True)
        sheet = Image.open(Path(folder, "paper.png")).convert("L")
    content = sheet.crop(ImageOps.invert(sheet).getbbox())
    ImageOps.expand(content, 8, "white").quantize(16).save(IMAGES / name, optimize=True)
