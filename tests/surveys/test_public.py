"""Downloads are tested only against a server on this machine."""

import hashlib
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest

from malnut import InputError, read_survey
from malnut.cli import main
from malnut.files import public_data
from malnut.publish.chapters import find_chapter
from malnut.publish.parameters import check_parameters

CONTENT = b"muac\n140\n"


@pytest.fixture
def served(tmp_path, monkeypatch):
    """The file that a loopback server offers as kabul.csv."""
    entries = (
        public_data.manifest().loc[["kabul.csv"]].assign(sha256=hashlib.sha256(CONTENT).hexdigest())
    )
    path = tmp_path.joinpath("site", *entries.iloc[0][["github_repository", "commit", "path"]])
    path.parent.mkdir(parents=True)
    path.write_bytes(CONTENT)
    server = HTTPServer(
        ("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path / "site")
    )
    threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
    monkeypatch.setattr(public_data, "ORIGIN", f"http://127.0.0.1:{server.server_port}")
    monkeypatch.setattr(public_data, "manifest", lambda: entries)
    monkeypatch.setenv("MALNUT_DATA", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    yield path
    server.shutdown()
    server.server_close()


def test_downloads_once_then_uses_the_cache(served, tmp_path, capsys):
    assert main(["fetch", "kabul"]) == 0
    assert capsys.readouterr().out.strip() == str(tmp_path / "cache" / "kabul.csv")
    served.unlink()
    assert main(["fetch"]) == 0
    assert (tmp_path / "cache" / "kabul.csv").read_bytes() == CONTENT


@pytest.mark.parametrize(
    ("content", "message"), [(b"other", "checksum"), (None, "Could not fetch")]
)
def test_a_bad_download_leaves_nothing(served, tmp_path, capsys, content, message):
    served.write_bytes(content) if content else served.unlink()
    assert main(["fetch", "kabul.csv"]) == 2
    assert message in capsys.readouterr().err
    assert not list((tmp_path / "cache").iterdir())


def test_an_edited_copy_is_not_overwritten(served, tmp_path):
    edited = tmp_path / "cache" / "kabul.csv"
    edited.parent.mkdir()
    edited.write_text("edited")
    assert main(["fetch"]) == 2
    assert edited.read_text() == "edited"


def test_a_malformed_proxy_is_not_called_a_bad_checksum(served, monkeypatch, capsys):
    monkeypatch.delenv("no_proxy")
    monkeypatch.delenv("NO_PROXY", raising=False)
    monkeypatch.setenv("http_proxy", "http://127.0.0.1:port")  # refused before any connection
    assert main(["fetch", "kabul"]) == 2
    message = capsys.readouterr().err
    assert "proxy" in message and "checksum" not in message


def test_a_fetched_survey_goes_by_its_name(served, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match="Run: malnut fetch kabul"):
        read_survey("kabul")
    main(["fetch", "kabul"])
    assert read_survey("kabul").name == "kabul.csv"
    given = check_parameters({"survey": "kabul"}, find_chapter("probit"))
    assert given == {"survey": str(tmp_path / "cache" / "kabul.csv")}
    (tmp_path / "kabul").write_text("muac\n120\n130\n")
    assert len(read_survey("kabul")) == 2
