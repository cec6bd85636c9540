"""Reference points as print has them: `F_MSY` and `Fmsy` alike become F with MSY below the line."""

import re
from collections.abc import Callable

_NAME = re.compile(
    r"""
    (?<![\w\\.])                            # not inside a word, a LaTeX command or a dotted name
    (?P<base> SSB | NPV | [FBNR] )          # what stays on the line
    (?:
        _ (?P<tail> [A-Z]{3} | CRASH | 0 )  # a subscript that needs its underscore, as in F_MSY
      | _? (?P<word>                        # or one that can do without, as in Fmsy
            msy | mey | oly | max | med | crash | lim | trigger | target | bar | pa | sq | p05
          | 50 (?![\d.%])                   # F50, unless more of a number follows
          | 0\.1
          | B? \d+ (?:\.\d+)? %             # a percentage, as in F30% and FB40%
        )
    )
    (?: _ (?P<end> lower | upper ) )?       # one end of a range
    (?! \w | \.\w )                         # not the start of a longer word, or of a file's name
    """,
    re.VERBOSE,
)
#: Print has these subscripts in capitals, and these in lower case, however they were typed.
_INITIALS = ("msy", "mey", "oly")
_WORDS = ("MAX", "MED", "CRASH")


def subscripted(text: str, write: Callable[[str, str], str]) -> str:
    """`text` with each such name replaced by `write(letter, subscript)`.

    >>> subscripted("Fmsy_lower, F30% and B_MEY, in Fmsy.csv", "{}({})".format)
    'F(MSY lower), F(30%) and B(MEY), in Fmsy.csv'
    """

    def replace(match: re.Match[str]) -> str:
        below = match["tail"] or match["word"]
        if below in _INITIALS:
            below = below.upper()
        elif below in _WORDS:
            below = below.lower()
        if match["end"]:
            below = f"{below} {match['end']}"
        return write(match["base"], below)

    return _NAME.sub(replace, text)
