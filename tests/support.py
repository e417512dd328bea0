"""Helpers shared by the tests."""

import gzip
import os
import pickle
import struct
import subprocess
import warnings
from contextlib import contextmanager, suppress
from copy import deepcopy
from pathlib import Path

import pandas as pd
import psutil
import pytest

import malnut
from malnut.errors import Note
from malnut.files import public_data

FIELD_CASES = Path(__file__).parent / "field_cases"


def public_file(name):
    if not os.environ.get("MALNUT_DATA") or not public_data.is_present(name):
        pytest.skip(f"needs the public survey {name}: set MALNUT_DATA and run 'malnut fetch'")
    return public_data.data_folder() / name


def programme_file(name):
    """Real admissions, which are looked for in a folder beside the public surveys."""
    path = Path(os.environ.get("MALNUT_DATA", ""), "..", "programmes", name)
    if not os.environ.get("MALNUT_DATA") or not path.exists():
        pytest.skip(f"needs {name} in a folder named programmes, beside MALNUT_DATA")
    return path


def lacks(what):
    """Skip a test for want of a tool, or fail it where the full checks are run."""
    (pytest.fail if os.environ.get("MALNUT_REQUIRE_BROWSER") else pytest.skip)(f"needs {what}")


@contextmanager
def running(command, environment):
    """A server whose output can be read, which is stopped afterwards with all that it started."""
    own_group = getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0)  # Windows signals whole groups
    with subprocess.Popen(
        command, env=environment, stdout=subprocess.PIPE, text=True, creationflags=own_group
    ) as process:
        parent = psutil.Process(process.pid)
        try:
            yield process
        finally:
            family = [*(parent.children(recursive=True) if parent.is_running() else ()), process]
            for member in family:
                with suppress(psutil.NoSuchProcess):
                    member.terminate()
            psutil.wait_procs(family[:-1], timeout=10)


_SIMULATIONS = [
    *("blocked_coverage", "bootstrap_coverage", "classic_coverage"),
    *("k_coverage", "ram_coverage", "effects_of_faults", "scores_by_fault"),
]
_DEMONSTRATED = {}


def _once(simulation):
    """Most of a chapter's simulations are the same for every survey, so each is run once."""

    def remembered(*arguments, **options):
        key = pickle.dumps((simulation.__name__, arguments, options))
        if key not in _DEMONSTRATED:
            _DEMONSTRATED[key] = simulation(*arguments, **options)
        return deepcopy(_DEMONSTRATED[key])

    return remembered


def run_cells(cells, monkeypatch, parameters):
    """Run a notebook's code without a kernel, and return the HTML that it shows."""
    from matplotlib import pyplot

    from malnut import teaching
    from malnut.display import show

    monkeypatch.setattr(Note, "remedies_on_pages", False)  # as in the kernel that writes a page
    for name in _SIMULATIONS:
        monkeypatch.setattr(teaching, name, _once(getattr(teaching, name)))
    shown, scope = [], {}
    monkeypatch.setattr(show, "display", lambda data, **_: shown.append(data["text/html"]))
    monkeypatch.setattr(show.np, "set_printoptions", lambda **_: None)
    monkeypatch.setattr(show.Figure, "savefig", lambda *_, **__: None)
    for cell in cells:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), scope)
            if "parameters" in cell["metadata"].get("tags", ()):
                scope.update(parameters)
    pyplot.close("all")
    return " ".join(shown)


def read_quietly(source, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", malnut.MalnutWarning)
        return malnut.read_survey(source, **options)


def counted(source, index="muac", **options):
    """The count's n, GAM and SAM."""
    table = malnut.estimate(read_quietly(source, **options), index=index, method="classic")
    return table["n"][0], round(table["estimate"][0], 5), round(table["estimate"][2], 5)


def survey_of(population="children", **columns):
    return read_quietly(pd.DataFrame(columns), population=population)


def r_object(values, **attributes):
    """R's serialisation of a numeric vector, a character vector or a list of such objects."""
    kind = {float: 14, str: 16, bytes: 19}[type(values[0])]
    flags = kind | 512 * bool(attributes) | 256 * ("class" in attributes)

    def text(value):
        return struct.pack(">ii", 9 | 64 << 12, len(value)) + value.encode()

    items = b"".join(
        {14: lambda v: struct.pack(">d", v), 16: text, 19: bytes}[kind](v) for v in values
    )
    tagged = b"".join(
        struct.pack(">ii", 1026, 1) + text(name) + item for name, item in attributes.items()
    )
    return (
        struct.pack(">ii", flags, len(values))
        + items
        + tagged
        + struct.pack(">i", 254) * bool(tagged)
    )


def r_file(columns, rows, **attributes):
    """An .rds file of one data frame."""
    attributes |= {
        "names": r_object(list(columns)),
        "class": r_object(["data.frame"]),
        "row.names": r_object([str(row) for row in range(rows)]),
    }
    header = b"X\n" + struct.pack(">iii", 2, 0x040202, 0x020300)
    return gzip.compress(header + r_object(list(columns.values()), **attributes))


def order_by_area(*given, **options):
    return malnut.order(*given, **options).set_index("area")


def order_warnings(*given, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        malnut.order(*given, **options)
    return " ".join(str(each.message) for each in caught)


def monthly_export(**areas):
    """Each area's counts by month, from January 2020."""
    rows = [
        (name, 2020 + i // 12, i % 12 + 1, n)
        for name, counts in areas.items()
        for i, n in enumerate(counts)
    ]
    return pd.DataFrame(rows, columns=["district", "year", "month", "admissions"])


#: The field cases of exports whose right answer is a refusal.
REFUSED_EXPORTS = ("admissions_beside_sam_cases.csv", "dhis2_w.csv", "dhis2_q.csv")
