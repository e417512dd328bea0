"""``python -m malnut`` is the ``malnut`` command."""

from malnut.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
