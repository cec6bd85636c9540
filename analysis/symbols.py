"""Reference points as print has them: `F_MSY` and `Fmsy` alike become F with MSY below the line."""

import re
from collections.abc import Callable

_NAME = re.compile(
    r"(?<![\w\\.])(?P<base>SSB|NPV|[FBNR])(?:_(?P<tail>[A-Z]{3}|CRASH|0)|_?(?P<word>"
    r"msy|mey|oly|max|med|crash|lim|trigger|target|bar|pa|sq|p05|50(?![\d.%])|0\.1|B?\d+(?:\.\d+)?%)"
    r")(?:_(?P<end>lower|upper))?(?!\w|\.\w)"
)


def subscripted(text: str, write: Callable[[str, str], str]) -> str:
    """`text` with each such name replaced by `write(letter, subscript)`.

    >>> subscripted("Fmsy_lower, F30% and B_MEY, in Fmsy.csv", "{}({})".format)
    'F(MSY lower), F(30%) and B(MEY), in Fmsy.csv'
    """

    def replace(match: re.Match[str]) -> str:
        below = match["tail"] or match["word"]
        below = below.upper() if below in ("msy", "mey", "oly") else below
        below = below.lower() if below in ("MAX", "MED", "CRASH") else below
        return write(match["base"], " ".join(filter(None, [below, match["end"]])))

    return _NAME.sub(replace, text)
