"""CF1 to CF6 from MATLAB files, laid out as their authors publish them."""

import pickle
import shutil

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy.io import savemat

from wolfcore import problems
from wolfcore._cli import main

SETS = ["com_func1", "com_func2", "com_func3", "hybrid_func1", "hybrid_func2"]
ARCHIVE = "2006-IEEE-TEC-CLPSO"
POINTS = np.random.default_rng(0).uniform(-5, 5, (5, 10))


@pytest.fixture
def root(tmp_path):
    rng = np.random.default_rng(1)
    text, codes = tmp_path / "text", tmp_path / "unpacked" / "codes"
    text.mkdir()
    codes.mkdir(parents=True)
    for name in SETS:
        optima, matrices = rng.uniform(-4.5, 4.5, (10, 100)), rng.normal(size=(10, 10, 10))
        np.savetxt(text / f"data_{name}.txt", optima)
        np.savetxt(text / f"{name}_M_D10.txt", np.vstack(matrices))
        savemat(codes / f"{name}_data.mat", {"o": optima})
        fields = {f"M{k + 1}": matrices[k] for k in reversed(range(10))}
        savemat(codes / f"{name}_M_D10.mat", {"M": fields}, do_compression=True)
    shutil.make_archive(tmp_path / ARCHIVE, "zip", codes.parent)
    return tmp_path


@pytest.mark.parametrize("place", [f"{ARCHIVE}.zip", ".", "unpacked", "unpacked/codes"])
def test_the_archive_gives_the_values_of_the_text_files(root, place):
    from_text = problems.suite("cf", data_dir=root / "text")
    for problem, expected in zip(
        problems.suite("cf", data_dir=root / place), from_text, strict=True
    ):
        assert_array_equal(problem(POINTS), expected(POINTS))
        assert (repr(problem), problem.note) == (repr(expected), expected.note)
    assert_array_equal(pickle.loads(pickle.dumps(problem))(POINTS), expected(POINTS))


def test_the_command_line_takes_the_archive(root, capsys):
    options = ["--tables", "8", "--runs", "2", "--workers", "1"]
    assert main(["reproduce", "gwo2014", *options, f"--cec-data={root / ARCHIVE}.zip"]) == 0
    assert "of 6 reproduce" in capsys.readouterr().out


def test_a_damaged_file_is_named(root):
    codes = root / "unpacked" / "codes"
    (codes / "com_func1_data.mat").write_bytes(b"not MATLAB's")
    savemat(codes / "com_func2_data.mat", {"o": np.ones((10, 9))})
    savemat(codes / "com_func3_M_D10.mat", {"N": 1})
    for name, words in [
        ("cf1", "cannot read com_func1_data.mat"),
        ("cf2", "10 by 100 finite numbers"),
        ("cf3", "com_func3_M_D10.mat.*no variable 'M'"),
    ]:
        with pytest.raises(ValueError, match=words):
            problems.get(name, data_dir=codes)
    with pytest.raises(ValueError, match="not a zip file"):
        problems.get("cf4", data_dir=codes / "com_func1_data.mat")
