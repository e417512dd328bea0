"""Compare headings and words without regard to case, accents or punctuation."""

import re
import unicodedata
from functools import lru_cache

_BLANKS = {"", "na", "n/a", "nan", "null", "<na>", "#n/a", ".", "-", "--", "?", "missing", "nat"}
_BLANKS |= {"---", "(blank)", "(vide)", "(en blanco)", "(vazio)"}  # CommCare, and pivot tables


def plain(text: object) -> str:
    """Lower-case words joined by underscores.

    >>> plain(" Œdème (O/N) "), plain("clusterID")
    ('oedeme_o_n', 'clusterid')
    """
    return _plain(str(text))


@lru_cache(maxsize=50_000)
def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold().replace("œ", "oe"))
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return "_".join(re.findall(r"[^\W_]+", bare))


def is_blank(text: str) -> bool:
    """Whether a cell's text is one of the usual ways to write "no value"."""
    return text.casefold() in _BLANKS
