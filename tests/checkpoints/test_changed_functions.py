"""A checkpoint belongs to one run at a time, and to one objective."""

import runpy

import numpy as np
import pytest

import wolfcore
from wolfcore import GWO

BOX = [(-1, 1)] * 2
SOURCE = """
CENTRE = 0.5
def gap(x):
    return x - CENTRE
def cost(x, scale):
    return scale * gap(x) @ gap(x)
def limit(x):
    return x[0] - 2
"""


def solve(folder, source=SOURCE, scale=1, max_iter=3):
    script = folder / f"model{len(list(folder.iterdir()))}.py"
    script.write_text(source)
    names = runpy.run_path(str(script))
    options = {"args": (scale,), "constraints": names["limit"], "max_iter": max_iter, "seed": 1}
    return GWO().minimize(names["cost"], BOX, checkpoint=folder / "run.wolf", **options)


@pytest.mark.parametrize(
    ("change", "name"),
    [
        ({"source": SOURCE.replace("0.5", "0.6")}, "the objective"),
        ({"source": SOURCE.replace("x - C", "x + C")}, "the objective"),
        ({"source": SOURCE.replace("- 2", "- 3")}, r"constraints\[0\]"),
        ({"scale": 2}, "args"),
    ],
)
def test_a_change_is_named_until_it_is_accepted(tmp_path, change, name):
    solve(tmp_path)
    for max_iter in (3, 4, 4):
        with pytest.warns(UserWarning, match=f"^{name} seems to have changed.*delete") as caught:
            assert solve(tmp_path, max_iter=max_iter, **change).nit == max_iter
        assert caught[0].filename == __file__
    wolfcore.load(tmp_path / "run.wolf").save(tmp_path / "run.wolf")
    assert solve(tmp_path, max_iter=5, **change).nit == 5
    with pytest.warns(UserWarning, match="seems to have changed"):
        solve(tmp_path, max_iter=5)


def test_comments_docstrings_and_layout_are_no_change(tmp_path):
    solve(tmp_path)
    edited = "# A model.\n\n" + SOURCE.replace("scale):\n", 'scale):\n    """Cost."""\n    # why\n')
    assert solve(tmp_path, edited, max_iter=4).nit == 4


def test_a_running_checkpoint_can_be_read_but_not_written(tmp_path):
    path = tmp_path / "run.wolf"

    def intrude(_):
        loaded = wolfcore.load(path)
        for write in (lambda: GWO().minimize(sum, BOX, checkpoint=path), lambda: loaded.save(path)):
            with pytest.raises(OSError, match="another run is using the checkpoint"):
                write()

    assert GWO().minimize(sum, BOX, max_iter=2, checkpoint=path, callback=intrude).nit == 2
    assert GWO().minimize(sum, BOX, max_iter=3, checkpoint=path).nit == 3


def test_changed_data_is_named(tmp_path):
    source = SOURCE.replace("0.5", "{'at': [0.5]}").replace("x - CENTRE", "x - CENTRE['at']")
    solve(tmp_path, source)
    assert solve(tmp_path, source, max_iter=4).nit == 4
    with pytest.warns(UserWarning, match=r"^the objective \(CENTRE\) seems to have changed"):
        solve(tmp_path, source.replace("0.5", "0.6"), max_iter=4)


def test_options_that_no_file_holds_may_not_move_and_change_aloud(tmp_path):
    def choose(*sizes):
        space = {"layout": wolfcore.Choice([np.full(2, size) for size in sizes])}
        GWO().minimize(lambda p: p["layout"].sum(), space, max_iter=2, checkpoint=path)

    path = tmp_path / "run.wolf"
    choose(1, 2, 3)
    wolfcore.load(path).save(path)
    choose(1, 2, 3)
    with pytest.raises(ValueError, match=r"options of bounds\['layout'\] are in another order"):
        choose(1, 3, 2)
    with pytest.warns(UserWarning, match="seem to have changed.*option 2"):
        choose(1, 2, 4)
