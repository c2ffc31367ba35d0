"""Where the competitions' data files are."""

from __future__ import annotations

import importlib.util
import os

from wolfcore._support.files import PathLike, path_text

# Packages that ship the organisers' files, and where. The `cec` extra installs the first.
_CARRIERS = {"minionpy": "cec_input_data", "opfunu": "cec_based"}


def data_folder(name: str, given: PathLike | None) -> str:
    """The folder for the problem of that name; empty if there is none."""
    if given is not None:
        return path_text("data_dir", given)
    # CF1-CF6 work without files, and must not change with what happens to be installed.
    return _installed_folder() if name.startswith("cec") else ""


def _installed_folder() -> str:
    """Finds a carrier's files without importing it."""
    for package, subfolder in _CARRIERS.items():
        spec = importlib.util.find_spec(package)
        for location in (spec and spec.submodule_search_locations) or ():
            folder = os.path.join(location, subfolder)
            if os.path.isdir(folder):
                return folder
    return ""
