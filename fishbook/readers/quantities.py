"""The quantities that an assessment's tables hold, and the signs by which each is known.

Beside a table of discards, the type codes 2 and 3 mean landings, and not the whole catch.
"""

from fishbook.readers.table import key

F = "fishing_mortality"
N = "stock_numbers"
CATCH = "catch_numbers"
LANDED = "landed_numbers"
DISCARDED = "discard_numbers"
#: The numbers of fish that were caught: in all, and in its two parts.
CAUGHT = (CATCH, LANDED, DISCARDED)
#: Columns of a table at age that describe a fleet or a sex, and are no part of a `Stock`.
OF_A_FLEET = ("discard_survival", "relative_f", "fixed", "recruit_share")

_WEIGHT = "(mean)?(weight|wt)s?"
_NUMBER = "(in)?(number|no(?![rv]))"  # "catch no", but not "North Sea" or "Nov"
_IN = "(weight|wt)s?(atage)?(in|of)(the)?"
_ALONE = "(?!s?(atage)?(in|of)(the)?(catch|land|disc))"  # "Cod stock: weight in the catch"

#: For each quantity: its usual file names (TAF's first, then Lowestoft's), a pattern for its title
#: without spaces or punctuation, and its Lowestoft type code.
QUANTITIES: dict[str, tuple[str, str, int | None]] = {
    "m_before_spawning": (
        "propm pm mprop mspwn",
        "m(ortality)?(before|priorto)spawn|^propm(in|spawn|$)|mspwn",
        8,
    ),
    "f_before_spawning": (
        "propf pf fprop fspwn harvestspwn",
        "(f|fishing.{0,12})(before|priorto)spawn|^propf|harvestspwn",
        7,
    ),
    "natural_mortality": ("natmort natmor nm m natm", "naturalmort", 5),
    "maturity": ("maturity mo matprop mat propmat", "matur", 6),
    "stock_weight": ("wstock sw west stockwt swt", f"stock{_WEIGHT}{_ALONE}|{_IN}stock", 4),
    "landed_weight": (
        "wlandings lw wland welan weland wela wlan lwt landingswt",
        f"land(ings?|ed)?{_WEIGHT}|{_IN}landing",
        None,
    ),
    "discard_weight": (
        "wdiscards dw wdisc wedis wedi wdis dwt discardswt",
        f"disc?(ards?|arded)?{_WEIGHT}|{_IN}discard",
        23,
    ),
    "catch_weight": ("wcatch cw weca catchwt cwt", f"catch{_WEIGHT}|{_IN}catch", 3),
    "landed_fraction": ("landfrac lf", "land(ed|ings?)?frac|(fraction|proportion)landed", None),
    "fishing_mortality": (
        "fatage f harvest fmort faa faytable",
        "fishingmortalit|(?<!o)fatage",
        None,
    ),
    "landed_numbers": (
        "latage ln lanum landnum landingsn",
        f"land(ings?|ed)?{_NUMBER}|landingsatage",
        None,
    ),
    "discard_numbers": (
        "datage dn disnum dinum discnum discardsn",
        f"discard(s|ed)?{_NUMBER}|discards?atage",
        22,
    ),
    "catch_numbers": (
        "catage cn canum catchn caa",
        f"catch{_NUMBER}|(?<!in)(?<!inthe)catchatage",
        None,
    ),
    "stock_numbers": ("natage n stockn naa", "stock(in)?number|populationnumber", None),
}
#: Files of a Lowestoft set that are no table at age, though their titles can sound like one.
TOTAL_CATCH, TOTAL_DISCARDS, FIRST_GUESS = "total_catch", "total_discards", "first_guess_of_f"

#: The quantity for each `key` of a file, sheet or slot.
NAMED = {
    name: quantity
    for quantity, (names, _, _) in QUANTITIES.items()
    for name in (*names.split(), key(quantity))
} | {"caton": TOTAL_CATCH, "laton": TOTAL_CATCH, "diston": TOTAL_DISCARDS}

#: What each type code can mean. Codes above 10 are FLR's, and differ between its versions.
CODES: dict[int, tuple[str, ...]] = {
    **{code: (quantity,) for quantity, (_, _, code) in QUANTITIES.items() if code},
    **dict.fromkeys((1, 24), (TOTAL_CATCH,)),
    2: ("catch_numbers", "landed_numbers"),
    3: ("catch_weight", "landed_weight"),
    **dict.fromkeys((9, 10), (FIRST_GUESS,)),
    **dict.fromkeys((11, 27), ("fishing_mortality",)),
    12: ("fishing_mortality", "stock_numbers"),
    **dict.fromkeys((13, 28), ("stock_numbers",)),
    21: (TOTAL_DISCARDS,),
    25: ("catch_numbers",),
    26: ("catch_weight",),
}

#: The files that an index lists, in their usual order. The first, total landings, is not needed.
INDEX_ORDER = (
    None,
    "catch_numbers",
    "catch_weight",
    "stock_weight",
    "natural_mortality",
    "maturity",
    "f_before_spawning",
    "m_before_spawning",
)
