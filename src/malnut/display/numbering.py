"""The numbers of figures and tables.

A chapter states each number, so that its prose can refer to it whatever the reader's data show,
and however often a cell is run.
"""

from collections.abc import Iterator
from itertools import chain, count, product
from string import ascii_lowercase

_coming: dict[str, Iterator[str]] = {}


def _letters() -> Iterator[str]:
    return ("".join(word) for size in count(1) for word in product(ascii_lowercase, repeat=size))


def numbered(*labels: str) -> None:
    """Number the next figures and tables, as in ``numbered("Figure 3.1", "Table 3.2")``.

    Any more of a kind take its last number and a letter. "Table" alone counts from 1.
    """
    _coming.clear()
    for kind in ("Figure", "Table"):
        own = [label for label in labels if label.startswith(kind)]
        if own == [kind]:
            _coming[kind] = map(f"{kind} {{}}".format, count(1))
        elif own:
            more = (letters for letters in _letters() if letters != "a")
            _coming[kind] = chain(own, map(f"{own[-1]}{{}}".format, more))


def with_number(kind: str, caption: str) -> str:
    """A caption with the next number of its kind, if the chapter has given one."""
    return f"{next(_coming[kind])}. {caption}" if kind in _coming else caption
