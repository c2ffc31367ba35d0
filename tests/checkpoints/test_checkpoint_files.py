"""Writing never costs a file or a run, and reading never trusts one."""

import contextlib
import errno
import os
import pickle
import shutil
import tempfile
import types

import pytest

import wolfcore
from checkpoints.common import BOX, advance, outcome, ripples
from checkpoints.container import join, split
from wolfcore import GWO
from wolfcore._run import saving

# A run is often broken by one function and resumed with another.
pytestmark = pytest.mark.filterwarnings("ignore:the objective seems to have changed")
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files and limits")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.wolf"


@pytest.fixture
def saved(path):
    advance(GWO(pop_size=3).start([(0, 1)], max_iter=9, seed=1), 6).save(path)
    return path.read_bytes()


def last_save(path):
    """The result in the checkpoint itself, without its journal."""
    with tempfile.TemporaryDirectory() as folder:
        return wolfcore.load(shutil.copy(path, folder)).result()


@pytest.fixture
def clock(monkeypatch):
    """The time that checkpoints go by, for a test to move."""
    fake = types.SimpleNamespace(now=0.0, monotonic=lambda: fake.now)
    monkeypatch.setattr(saving, "time", fake)
    return fake


def minimize_with(path, fun=lambda x: pytest.fail("evaluated"), **options):
    return GWO(pop_size=3).minimize(fun, [(0, 1)], checkpoint=path, max_iter=9, seed=1, **options)


@contextlib.contextmanager
def files_limited_to(size):
    """The system cuts writes short, as a full disk does."""
    import resource

    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def fail_with(number):
    def fail(*arguments):
        raise OSError(number, os.strerror(number))

    return fail


@pytest.mark.parametrize(
    ("seconds", "expected"), [(2, [0, 0, 0, 3, 3, 3, 6, 6, 6]), (6, [0, 1, 2, 3, 4, 5, 6, 7, 8])]
)
def test_it_saves_every_five_seconds_or_every_iteration(path, clock, seconds, expected):
    on_disk = []

    def iteration_takes_time(result):
        on_disk.append(last_save(path).nit)
        clock.now += seconds

    minimize_with(path, ripples, callback=iteration_takes_time)
    assert on_disk == expected
    assert wolfcore.load(path).result().nit == 9


def test_a_large_state_is_saved_less_often(path, clock, monkeypatch):
    monkeypatch.setattr(saving, "_MOST_BYTES_A_SECOND", 1)
    on_disk = set()

    def iteration_takes_time(result):
        on_disk.add(last_save(path).nit)
        clock.now += 6

    minimize_with(path, ripples, callback=iteration_takes_time)
    assert on_disk == {0}


@posix_only
def test_a_write_that_is_cut_short_leaves_the_previous_file(path, saved):
    run = advance(wolfcore.load(path))
    with pytest.raises(OSError, match="run.wolf") as caught, files_limited_to(100):
        run.save(path)
    assert caught.value.errno == errno.EFBIG
    assert (path.read_bytes(), os.listdir(path.parent)) == (saved, [path.name])


@pytest.mark.parametrize("call", ["fsync", "replace"])
def test_a_full_disk_warns_and_the_run_goes_on(path, clock, monkeypatch, call):
    def fills_the_disk(result):
        clock.now += 6
        if result.nit == 4:
            monkeypatch.setattr(os, call, fail_with(errno.ENOSPC))

    with pytest.warns(RuntimeWarning, match="could not save the checkpoint.*No space.*run.wolf"):
        result = minimize_with(path, ripples, callback=fills_the_disk)
    assert (result.nit, last_save(path).nit, wolfcore.load(path).result().nit) == (9, 3, 9)
    assert sorted(os.listdir(path.parent)) == [path.name, f"{path.name}.journal"]
    with pytest.raises(OSError, match="No space"):
        minimize_with(path)
    monkeypatch.undo()
    assert outcome(minimize_with(path, ripples)) == outcome(result)


def test_saving_recovers_when_the_folder_is_back(tmp_path, clock):
    folder = tmp_path / "mount"
    folder.mkdir()

    def unmounts_for_a_while(result):
        clock.now += 6
        if result.nit == 2:
            folder.rename(tmp_path / "gone")
        if result.nit == 5:
            folder.mkdir()

    with pytest.warns(RuntimeWarning, match="could not save") as caught:
        minimize_with(folder / "run.wolf", ripples, callback=unmounts_for_a_while)
    assert len(caught) == 3
    assert wolfcore.load(folder / "run.wolf").done


@posix_only
@pytest.mark.parametrize(
    ("name", "error", "message"),
    [
        ("missing/run.wolf", FileNotFoundError, "missing/run.wolf"),
        ("run.wolf/inner", NotADirectoryError, "run.wolf/inner"),
        ("n" * 300, OSError, "too long"),
        ("folder/", ValueError, "must name a file"),
        (".", ValueError, "must name a file"),
        ("pipe", (ValueError, OSError), "not a regular file"),
        ("", ValueError, "empty path"),
        (True, TypeError, "must be a path, got True"),
    ],
    ids=lambda value: str(value)[:16],
)
def test_a_path_that_cannot_be_written_is_refused_first(
    path, saved, monkeypatch, name, error, message
):
    monkeypatch.chdir(path.parent)
    os.mkfifo("pipe")
    with pytest.raises(error, match=message):
        minimize_with(name)
    with pytest.raises(error, match=message):
        wolfcore.load(path).save(name)
    assert sorted(os.listdir()) == ["pipe", "run.wolf"]


def test_a_read_only_checkpoint_is_not_replaced(path, saved, monkeypatch):
    path.chmod(0o444)
    if os.access(path, os.W_OK):  # the superuser may write anything
        monkeypatch.setattr(os, "access", lambda *arguments: False)
    with pytest.raises(PermissionError, match="run.wolf"):
        minimize_with(path)
    assert path.read_bytes() == saved


@posix_only
def test_a_link_and_a_mode_survive_saving(path, saved):
    link = path.with_name("link.wolf")
    link.symlink_to(path)
    path.chmod(0o600)
    minimize_with(link, ripples)
    assert link.is_symlink()
    assert (wolfcore.load(path).done, path.stat().st_mode & 0o777) == (True, 0o600)


def test_the_objective_may_change_the_working_directory(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "case").mkdir()
    minimize_with("ü [1].wolf", lambda x: os.chdir(tmp_path / "case") or 0.0)
    assert wolfcore.load(tmp_path / "ü [1].wolf").done


def test_resuming_removes_the_drafts_of_its_own_file_only(tmp_path, monkeypatch):
    own, other = (tmp_path / f"[{'long' * 30}]{k}.wolf" for k in range(2))
    with monkeypatch.context() as killed:
        killed.setattr(os, "replace", lambda *paths: None)
        GWO().start(BOX).save(other)
        (others_draft,) = os.listdir(tmp_path)
        GWO().start(BOX).save(own)
    assert len(os.listdir(tmp_path)) == 2
    minimize_with(own, ripples)
    assert set(os.listdir(tmp_path)) == {others_draft, own.name}


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda data: b"name,cost\na,1\n", "not a wolfcore checkpoint"),
        (lambda data: pickle.dumps(GWO()), "not a wolfcore checkpoint"),
        (lambda data: data[:10], "damaged: it is truncated"),
        (lambda data: data[:-1], "damaged: it is truncated"),
        (lambda data: data + b"\n", "damaged: it is too long"),
        (lambda data: data[:16] + b"\xff" * 8 + data[24:], "damaged: it is truncated"),
        (lambda data: data.replace(b'"gwo"', b'"gbo"'), "checksum does not match"),
        (lambda data: join(*split(data), version=4), "version 4.*later release"),
        (lambda data: join(b"{", b""), "header is not JSON"),
        (lambda data: join(b"[" * 100_000, b""), "header is not JSON"),
    ],
)
def test_a_bad_file_is_named_and_never_overwritten(path, saved, spoil, message):
    run = wolfcore.load(path)
    path.write_bytes(spoil(saved))
    for use in (wolfcore.load, minimize_with, run.save):
        with pytest.raises(ValueError, match=f"run.wolf.*{message}"):
            use(path)
    assert path.read_bytes() == spoil(saved)


def test_an_empty_file_is_no_checkpoint_but_may_be_saved_to(path):
    path.touch()
    with pytest.raises(ValueError, match="run.wolf is empty"):
        minimize_with(path)
    GWO().start(BOX).save(path)
    assert not wolfcore.load(path).done


def test_every_cut_and_every_changed_byte_is_noticed(path, saved):
    for at in range(len(saved)):
        for data in (saved[:at], saved[:at] + bytes([saved[at] ^ 1 << at % 8]) + saved[at + 1 :]):
            path.unlink()
            path.write_bytes(data)
            with pytest.raises(ValueError, match="run.wolf"):
                wolfcore.load(path)


def test_a_small_file_cannot_ask_for_much_memory(algorithm, path):
    algorithm.start(BOX).save(path)
    header, state = split(path.read_bytes())
    header["parameters"]["pop_size"] = 500_000
    path.write_bytes(join(header, state))
    with pytest.raises(ValueError, match="damaged.*(GiB of memory|limit|pop_size)"):
        wolfcore.load(path)
