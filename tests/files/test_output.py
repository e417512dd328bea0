import os

import pytest

from malnut import InputError
from malnut.files.output import staged


def publish(folder, files, **options):
    with staged(folder, "job", **options) as new:
        for name, text in files.items():
            (new / name).write_text(text)


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir() if path.is_file()}


def test_a_rerun_replaces_its_own_files_and_no_others(tmp_path):
    (tmp_path / "mine.csv").write_text("mine")
    publish(tmp_path, {"a": "1", "stale": "1"})
    publish(tmp_path, {"a": "2"})
    assert contents(tmp_path) == {"a": "2", "mine.csv": "mine"}


def test_a_file_of_the_users_and_an_input_are_never_replaced(tmp_path):
    (tmp_path / "mine.csv").write_text("mine")
    publish(tmp_path, {"a": "1"})
    with pytest.raises(InputError, match="not written by malnut"):
        publish(tmp_path, {"a": "2", "mine.csv": "2"})
    with pytest.raises(InputError, match="is an input"):
        publish(tmp_path, {"a": "2"}, inputs=[tmp_path / "a"])
    assert contents(tmp_path) == {"a": "1", "mine.csv": "mine"}


@pytest.mark.parametrize("failing", range(6))
def test_an_interruption_at_any_move_leaves_the_earlier_output(tmp_path, monkeypatch, failing):
    publish(tmp_path, {"a": "1", "b": "1"})
    moves, replace = iter(range(99)), os.replace

    def interrupted(source, target):
        if next(moves) == failing:
            raise KeyboardInterrupt
        replace(source, target)

    monkeypatch.setattr(os, "replace", interrupted)
    with pytest.raises(KeyboardInterrupt):
        publish(tmp_path, {"a": "2", "b": "2"})
    assert contents(tmp_path) == {"a": "1", "b": "1"}
    publish(tmp_path, {"a": "3"})
    assert contents(tmp_path) == {"a": "3"}


@pytest.mark.skipif(os.name == "nt", reason="Windows has access lists, not modes")
def test_output_is_staged_with_the_folders_own_permissions(tmp_path):
    usual = os.umask(0o022)
    try:
        with staged(tmp_path, "job") as folder:
            assert folder.parent.stat().st_mode & 0o777 == 0o755
    finally:
        os.umask(usual)
    assert [path.name for path in (tmp_path / ".malnut").iterdir()] == ["job.files"]
