import os
from datetime import datetime

import pytest

from malnut import InputError, MalnutWarning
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


@pytest.mark.parametrize("failing", range(8))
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
    assert {path.name for path in (tmp_path / ".malnut").iterdir()} == {"job.files", "job.digests"}


def edit(path, text):
    path.write_text(text)
    noon = datetime(2040, 3, 1, 12).timestamp()
    os.utime(path, (noon, noon))


def test_an_edited_output_is_kept_and_named_each_time(tmp_path):
    publish(tmp_path, {"a.docx": "1", "b.csv": "1", "stale.csv": "1"})
    edit(tmp_path / "a.docx", "my first words")
    edit(tmp_path / "b.csv", "1")  # saved again, but not changed
    edit(tmp_path / "stale.csv", "my sums")
    with pytest.warns(MalnutWarning, match=r"changed a.docx, stale.csv .*a \(edited 2040-03-01\)"):
        publish(tmp_path, {"a.docx": "2", "b.csv": "2"})
    edit(tmp_path / "a.docx", "my second words")
    with pytest.warns(MalnutWarning, match="2040-03-01, 2"):
        publish(tmp_path, {"a.docx": "3", "b.csv": "3"})
    publish(tmp_path, {"a.docx": "4", "b.csv": "4"})
    assert contents(tmp_path) == {
        "a.docx": "4",
        "b.csv": "4",
        "a (edited 2040-03-01).docx": "my first words",
        "a (edited 2040-03-01, 2).docx": "my second words",
        "stale (edited 2040-03-01).csv": "my sums",
    }


def test_an_edit_to_the_output_of_an_earlier_release_is_kept(tmp_path):
    for name in ("a", "b"):
        (tmp_path / name).write_text("1")
    (tmp_path / ".malnut").mkdir()
    (tmp_path / ".malnut" / "job.files").write_text("a\nb")
    edit(tmp_path / "a", "mine")
    with pytest.warns(MalnutWarning, match="changed a since"):
        publish(tmp_path, {"a": "2", "b": "2"})
    assert contents(tmp_path) == {"a": "2", "b": "2", "a (edited 2040-03-01)": "mine"}


def test_an_edited_file_that_is_open_elsewhere_stays_where_it_is(tmp_path, monkeypatch):
    publish(tmp_path, {"a": "1", "b": "1"})
    edit(tmp_path / "a", "mine")
    replace = os.replace

    def locked(source, target):
        if source == tmp_path / "b":
            raise PermissionError(13, "Access is denied", str(source))
        replace(source, target)

    monkeypatch.setattr(os, "replace", locked)
    with pytest.raises(InputError, match="Close it if it is open"):
        publish(tmp_path, {"a": "2", "b": "2"})
    assert contents(tmp_path) == {"a": "mine", "b": "1"}
