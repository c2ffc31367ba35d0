"""The data of CF1 to CF6 as their authors publish it: MATLAB files in a zip archive."""

from __future__ import annotations

import contextlib
import io
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

import numpy as np

from wolfcore._support.checks import Array
from wolfcore._support.extras import require

_ARCHIVE = "2006-IEEE-TEC-CLPSO.zip"
_SETS = ("com_func1", "com_func2", "com_func3", "hybrid_func1", "hybrid_func2", "hybrid_func2")
_SET_OF = {name: one for k, one in enumerate(_SETS) for name in (f"cf{k + 1}", f"f{k + 24}")}
_UNROTATED = "com_func1"
_COMPONENTS = _DIM = 10
_STORED_DIM = 100
# The numbers of a file take 8 kB.
_MOST_BYTES = 1_000_000


@contextlib.contextmanager
def as_text(problem: str, given: str) -> Iterator[str]:
    """`given`, or for a while a folder with the text form of the MATLAB files that it holds."""
    data_set = _SET_OF.get(problem)
    source = _find(Path(given), data_set) if given and data_set else None
    if source is None:
        yield given
        return
    with tempfile.TemporaryDirectory(prefix="wolfcore-") as folder:
        optima = _read(source, f"{data_set}_data.mat", "o", (_COMPONENTS, _STORED_DIM))
        np.savetxt(Path(folder, f"data_{data_set}.txt"), optima)
        if data_set != _UNROTATED:
            matrices = _read(source, f"{data_set}_M_D10.mat", "M", (_COMPONENTS * _DIM, _DIM))
            np.savetxt(Path(folder, f"{data_set}_M_D10.txt"), matrices)
        yield folder


def _find(path: Path, data_set: str) -> Path | None:
    """The archive, or the folder that it was unpacked into; None if text files are there."""
    if (path / f"data_{data_set}.txt").exists():
        return None
    for archive in (path, path / _ARCHIVE):
        if archive.is_file():
            return archive
    files = (file for depth in ("", "*/") for file in path.glob(f"{depth}{data_set}_data.mat"))
    return next((file.parent for file in files), None)


def _read(source: Path, name: str, variable: str, shape: tuple[int, int]) -> Array:
    loadmat = require("scipy.io", "study").loadmat
    try:
        found = loadmat(io.BytesIO(_content(source, name)))[variable]
        if variable == "M":
            found = np.vstack([found[f"M{k + 1}"].item() for k in range(_COMPONENTS)])
        table = np.asarray(found, dtype=np.float64)
        if table.shape != shape or not np.isfinite(table).all():
            raise ValueError(f"{variable} must hold {shape[0]} by {shape[1]} finite numbers")
    except Exception as error:  # SciPy raises many kinds for a damaged file.
        cause = f"it has no variable {error}" if isinstance(error, KeyError) else error
        raise ValueError(
            f"cannot read {name} in {source}: {cause}. Name the authors' {_ARCHIVE}, or a folder"
        ) from error
    return table


def _content(source: Path, name: str) -> bytes:
    if source.is_dir():
        return (source / name).read_bytes()
    with zipfile.ZipFile(source) as archive:
        for entry in archive.infolist():
            if PurePosixPath(entry.filename.replace("\\", "/")).name.lower() == name.lower():
                if entry.file_size > _MOST_BYTES:
                    raise ValueError(f"it has more than {_MOST_BYTES:,} bytes")
                return archive.read(entry)
    raise ValueError("the archive has no such file")
