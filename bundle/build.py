"""Write _build/malnut-windows.zip: Python, malnut and the book, to be unzipped and used offline.

It runs on Linux, and needs micromamba on the PATH to fetch conda-forge's Python for Windows.
"""

import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from licences import all_licences

from malnut.files.output import files_written
from malnut.publish.book import build_book

ROOT = Path(__file__).resolve().parents[1]
ZIP = ROOT / "_build" / "malnut-windows.zip"
PYTHON = "3.11"  # later versions do not start under Wine, where the bundle is tried
#: Windows allows 259 characters in a path. This leaves the rest for the folder that a user chooses.
LONGEST_PATH = 150
NOT_NEEDED = [
    *("bin", "conda-meta", "include", "lib", "Library", "libs", "Scripts", "share", "Tools"),
    *(f"Lib/{name}" for name in ("ensurepip", "idlelib", "test", "tkinter", "turtledemo")),
    *("**/*.pdb", "**/__pycache__", "DLLs/_tkinter.pyd", "DLLs/tcl*.dll", "DLLs/tk*.dll"),
]
NOT_NEEDED_IN_PACKAGES = [
    *(f"{name}/**/tests" for name in ("numpy", "scipy", "pandas", "statsmodels", "matplotlib")),
    *("bin", "*.dist-info/direct_url.json", "**/*.js.map", "jedi/third_party/django-stubs"),
    "jupyterlab/galata",  # its own test tools, with very long names
]


def run(*command: object) -> None:
    """Run a program in the project's folder, and stop if it fails."""
    subprocess.run(list(map(str, command)), cwd=ROOT, check=True)


def remove(folder: Path, patterns: list[str]) -> None:
    """Remove whatever matches the patterns."""
    for path in [path for pattern in patterns for path in folder.glob(pattern)]:
        if path.is_dir():
            shutil.rmtree(path)
        else:
            path.unlink(missing_ok=True)


def fetch_python(environment: Path) -> None:
    """Make a conda environment for Windows, which brings Microsoft's C runtime with it."""
    if not shutil.which("micromamba"):
        sys.exit("The bundle needs micromamba on the PATH, to fetch Python for Windows.")
    run(
        *("micromamba", "create", "--yes", "--quiet", "--prefix", environment),
        *("--platform", "win-64", "--override-channels", "--channel", "conda-forge"),
        f"python={PYTHON}",
    )


def copy_python(environment: Path, python: Path) -> None:
    """Copy the environment as a Python that needs no activation and ignores every other Python."""
    shutil.copytree(environment, python)
    for library in (python / "Library" / "bin").glob("*.dll"):
        if not (python / library.name).exists():
            library.replace(python / "DLLs" / library.name)
    remove(python, [*NOT_NEEDED, "Lib/site-packages/*"])
    # With this file, Python takes its path from neither the registry nor the environment.
    paths = python / f"python{PYTHON.replace('.', '')}._pth"
    paths.write_text("DLLs\nLib\nimport site\n", "utf-8")


def install(requirements: list[str], python: Path) -> None:
    """Add the pinned Windows wheels of some requirements to the bundle's Python."""
    packages = python / "Lib" / "site-packages"
    run(
        *(sys.executable, "-m", "uv", "pip", "install", "--quiet", "--target", packages),
        *("--python-platform", "x86_64-pc-windows-msvc", "--python-version", PYTHON),
        *("--only-binary", ":all:", "--link-mode", "copy"),
        *("--constraints", "requirements.txt", *requirements),
    )
    remove(packages, NOT_NEEDED_IN_PACKAGES)
    for name in ("etc", "share"):  # Jupyter looks for these beside python.exe
        if (packages / name).exists():
            shutil.copytree(packages / name, python / name, dirs_exist_ok=True)
            shutil.rmtree(packages / name)


def copy_book(target: Path) -> None:
    """Build the book on its own examples, and copy the pages without anything left beside them."""
    pages = build_book({}, ROOT / "_build" / "html", print).parent
    for name in files_written(pages, "book"):
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(pages / name, target / name)


def check_names(names: list[str]) -> None:
    """Stop at a name that Windows could not unzip."""
    if len(longest := max(names, key=len)) > LONGEST_PATH:
        sys.exit(f"This path has more than {LONGEST_PATH} characters: {longest}")
    seen: dict[str, str] = {}
    for name in names:
        if seen.setdefault(name.lower(), name) != name:
            sys.exit(f"Windows cannot tell {name} from {seen[name.lower()]}.")


def write_zip(folder: Path, target: Path) -> None:
    """Zip a folder's contents. The zip file appears only when it is whole."""
    names = sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*"))
    check_names(names)
    partial = target.with_suffix(".part")
    with zipfile.ZipFile(partial, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for name in names:
            if (folder / name).is_file():
                archive.write(folder / name, name)
    partial.replace(target)


def main() -> None:
    """Build the bundle."""
    with tempfile.TemporaryDirectory() as scratch:
        environment, bundle = Path(scratch, "conda"), Path(scratch, "bundle")
        fetch_python(environment)
        copy_python(environment, bundle / "python")
        run(sys.executable, "-m", "uv", "build", "--quiet", "--wheel", "--out-dir", scratch)
        install([f"{next(Path(scratch).glob('*.whl'))}[app,lab,pdf]"], bundle / "python")
        copy_book(bundle / "book")
        shutil.copytree(ROOT / "data" / "examples", bundle / "examples")
        texts = {path.name: path.read_text("utf-8") for path in (ROOT / "bundle/files").iterdir()}
        texts["licences.txt"] = all_licences(environment, bundle / "python/Lib/site-packages")
        for name, text in texts.items():
            (bundle / name).write_text(text, "utf-8", newline="\r\n")
        write_zip(bundle, ZIP)
    print(f"{ZIP} ({ZIP.stat().st_size / 1e6:.0f} MB)")


if __name__ == "__main__":
    main()
