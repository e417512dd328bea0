"""Install a wheel in a new environment, and use its commands away from the checkout.

With ``--git``, install from the checkout's git URL instead.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]

with tempfile.TemporaryDirectory() as scratch:
    folder = Path(scratch, "a folder with spaces")
    venv.create(folder / "env", with_pip=True)
    scripts = folder / "env" / ("Scripts" if os.name == "nt" else "bin")

    def run(program: str, *arguments: object) -> str:
        """Run one of the new environment's programs, and return what it prints."""
        command = [str(scripts / program), *map(str, arguments)]
        return subprocess.run(
            command, cwd=folder, check=True, stdout=subprocess.PIPE, encoding="utf-8"
        ).stdout

    if "--git" in sys.argv:
        package = f"git+{ROOT.as_uri()}"
    else:
        run("python", "-m", "pip", "wheel", "--quiet", "--no-deps", ROOT)
        package = str(next(folder.glob("*.whl")))
    run("python", "-m", "pip", "install", "--quiet", "-c", ROOT / "requirements.txt", package)

    shutil.copy(ROOT / "data" / "examples" / "synthetic_children.csv", folder / "mine.csv")
    gam = json.loads(run("malnut", "estimate", "mine.csv", "--format", "json"))[0]
    run("malnut", "run", "survey_report", "-p", "survey", "mine.csv", "-o", "report")
    (folder / "my.yml").write_text("survey: mine.csv\nsurvey_count: 30\nrepeats: 20\n")
    run("malnut", "book", "--params", "my.yml")
    for page in ("report/survey_report.html", "_build/html/notebooks/probit.html"):
        text = (folder / page).read_text("utf-8")
        assert "mine.csv" in text and f"{gam['estimate']:.1%}" in text, page
    print("The installed commands work outside the checkout.")
