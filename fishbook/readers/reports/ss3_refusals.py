"""Why a Stock Synthesis report cannot be read. Every reason is found before any is told.

The blocks that are needed are `DEFINITIONS`, `PARAMETERS`, `DERIVED_QUANTITIES`, `SPAWN_RECRUIT`,
`AGE_SELEX`, `Natural_Mortality`, and one of `EXPLOITATION` and `TIME_SERIES`. If another is off,
only what needs it is missing. Before 3.30.12, `DEFINITIONS` does not describe the model.
"""

from analysis.errors import InputError
from fishbook.readers.reports.comparison import ROUNDING
from fishbook.readers.reports.ss3_curve import stated_curve
from fishbook.readers.reports.sso import Sso, number

#: The first release of 3.30 whose DEFINITIONS describes the model.
OLDEST_RELEASE = 12

_NEEDED_BLOCKS = [
    "DEFINITIONS",
    "PARAMETERS",
    "DERIVED_QUANTITIES",
    "SPAWN_RECRUIT",
    "AGE_SELEX",
    "Natural_Mortality",
]
_NEEDED_SETTINGS = [
    "N_seasons",
    "Season_Durations",
    "Spawn_month",
    "N_areas",
    "Start_year",
    "End_year",
    "N_sexes",
    "Max_age",
    "N_bio_patterns",
    "N_platoons",
]


def refuse_unreadable(sso: Sso) -> None:
    """Raise one error with every reason why the reference points cannot be rebuilt."""
    release = _release(sso)
    # What another release leaves out is neither damage nor a block that was switched off.
    damage = "" if release else sso.damage()
    is_whole = not release and not damage
    reasons = [release, damage, _structure(sso), _curve(sso, is_whole=is_whole)]
    if is_whole:
        reasons += [_missing_blocks(sso), _missing_settings(sso)]
    if any(reasons):
        raise InputError(" ".join(reason for reason in reasons if reason))


def _release(sso: Sso) -> str:
    """A sentence if the release is not read, and otherwise nothing. The others do likewise."""
    is_undescribed = "DEFINITIONS" in sso and sso.setting("N_sexes") is None
    is_early = sso.release < OLDEST_RELEASE and is_undescribed
    if sso.version.startswith("3.30") and not is_early:
        return ""
    name = "an early Stock Synthesis" if sso.version == "3.30" else "Stock Synthesis"
    return (
        f"This is from {name} {sso.version}, and only 3.30 is read, "
        f"from release 3.30.{OLDEST_RELEASE} on."
    )


def _structure(sso: Sso) -> str:
    found = _seasons(sso) + _kinds_of_fish(sso)
    males_spawn = sso.release >= OLDEST_RELEASE and sso.search(
        "AGE_SELEX", r"\nFecund(?: +\S+){3} +2 "
    )
    if males_spawn or sso.search("PARAMETERS", r" Herm_"):
        found.append("hermaphroditism")
    if sso.search("DEFINITIONS", r"^Fleet fleet_type.*\n(?:\d.*\n)*?\d+ +4 "):
        found.append("a predator fleet")
    is_method_1 = sso.search("EXPLOITATION", r"F_Method:[=_ ]*1\b")
    if is_method_1 or sso.search("TIME_SERIES", r"^TIME_SERIES.*Pope"):
        found.append("Pope's approximation (F_Method 1)")
    if not found:
        return ""
    return (
        f"The model has {', '.join(found)}, which the engine cannot represent. It has one "
        "yearly season, one area, one kind of growth for each sex, and continuous F."
    )


def _seasons(sso: Sso) -> list[str]:
    count = sso.setting("N_seasons") or 1
    length = sso.setting("Season_Durations") or 1
    if count > 1:
        return [f"{count:g} seasons"]
    if abs(length - 1) > ROUNDING:
        return [f"seasons of {length:g} years"]
    return []


def _kinds_of_fish(sso: Sso) -> list[str]:
    """The ways, other than sex, in which the model divides the fish of one age."""
    counts = {
        "areas": sso.setting("N_areas") or _areas(sso),
        "growth patterns (morphs)": sso.setting("N_bio_patterns") or _growth_patterns(sso),
        "platoons (growth morphs)": sso.setting("N_platoons") or _platoons(sso),
    }
    found = [f"{count:g} {what}" for what, count in counts.items() if count > 1]

    settlements = list(sso.table("RECRUITMENT_DIST", "Settle#"))
    times = {(row.get("seas"), row.get("age"), row.get("time_w/in_seas")) for row in settlements}
    has_third_morph = sso.release >= OLDEST_RELEASE and sso.search(
        "AGE_SELEX", r"\nAsel2(?: +\S+){4} +[3-9] "
    )
    # Areas, patterns and platoons add rows and morphs too, so only without them do those count.
    has_other_morphs = not found and (len(settlements) > 1 or has_third_morph)
    if len(times) > 1 or has_other_morphs:
        found.append("several settlement events (morphs)")
    return found


def _areas(sso: Sso) -> int:
    """The number of areas where DEFINITIONS lacks it. Each has its own virgin state."""
    return len({cells[0] for cells in sso.lines("TIME_SERIES", r"\d+ +\S+ +VIRG ")})


def _growth_patterns(sso: Sso) -> int:
    """The number of growth patterns where DEFINITIONS lacks it. Each has its own parameters."""
    return len({cells[1] for cells in sso.lines("PARAMETERS", r"\d+ +L_at_Amin_Fem_GP_\d+ ")})


def _platoons(sso: Sso) -> int:
    """The number of platoons where DEFINITIONS lacks it."""
    morphs = sso.table("MORPH_INDEXING", "Index ")
    platoons = {number(row.get("platoon")) for row in morphs}
    return sum(platoon > 0 for platoon in platoons)


def _curve(sso: Sso, *, is_whole: bool) -> str:
    if "PARAMETERS" not in sso or "SPAWN_RECRUIT" not in sso:
        return ""
    curve = stated_curve(sso)
    # In a cut file or another release we may have misread the parameters, but not the function.
    return curve.refusal() if is_whole or curve.is_another_function else ""


def _missing_blocks(sso: Sso) -> str:
    needed = list(_NEEDED_BLOCKS)
    if "TIME_SERIES" not in sso:  # one of the two must say that F is continuous
        needed.append("EXPLOITATION")
    return sso.lack(*needed)


def _missing_settings(sso: Sso) -> str:
    missing = [name for name in _NEEDED_SETTINGS if sso.setting(name) is None]
    if not missing or "DEFINITIONS" not in sso:
        return ""
    return f"DEFINITIONS gives no {', '.join(missing)}."
