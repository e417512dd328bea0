"""Match the names of places between two files. A likely misspelling is listed, never assumed."""

from collections.abc import Iterable
from difflib import get_close_matches

from malnut.errors import listing
from malnut.files.labels import label_key
from malnut.files.names import plain


def name_key(name: str) -> str:
    """What two files' spellings of one place have in common: all but case, accents and spacing.

    >>> name_key("El-Géneina ") == name_key("EL GENEINA")
    True
    """
    words = plain(label_key(name)).split("_")
    return "".join(f"<{word}>" if word.isdigit() else word for word in words)


def unmatched(names: Iterable[str], others: Iterable[str]) -> str:
    """The names that the others lack, each with any of those that it resembles; "" if none.

    >>> unmatched(["Bay", "Kasala"], ["bay", "Kassala"])
    "'Kasala' (like 'Kassala')"
    """
    keys = {name_key(other): other for other in others}
    lacking = []
    for name in dict.fromkeys(names):
        if name_key(name) not in keys:
            near = get_close_matches(name_key(name), keys, n=1, cutoff=0.8)
            lacking.append(f"{name!r} (like {keys[near[0]]!r})" if near else repr(name))
    return listing(lacking, most=200)
