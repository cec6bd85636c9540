"""Why a point does not exist: a code for programs to test, and the sentence made from it."""

from enum import StrEnum
from typing import Self


class Coded(StrEnum):
    """A family of reasons. Each member is a code with a `sentence`, which may have {blanks}."""

    sentence: str

    def __new__(cls, code: str, sentence: str = "") -> Self:
        member = str.__new__(cls, code)
        member._value_ = code
        member.sentence = sentence
        return member


class Reason(Coded):
    """The engine's reasons. Each equals its code, and `Solution.reason` holds one a draw.

    >>> Reason.NEVER_PEAKS == "never_peaks"
    True
    >>> Reason.NEVER_PEAKS.sentence.format(what="Yield")
    'Yield never peaks: it rises towards a limit as F grows.'
    """

    # The stock rules the point out.
    NO_SPAWNERS = (
        "no_spawners",
        "The stock has no spawning biomass: no age is both mature and of positive weight.",
    )
    NO_LANDINGS = "no_landings", "Nothing of any weight or value is landed at any F."
    COLLAPSED = "collapsed", "The stock cannot replace itself even without fishing."

    # There is no best F.
    NEVER_PEAKS = "never_peaks", "{what} never peaks: it rises towards a limit as F grows."
    LOCAL_PEAK = (
        "local_peak",
        "{what} has a local peak at F = {f:.4g}, but rises higher as F grows without end.",
    )
    NEVER_PAYS = "never_pays", "Fishing costs more than it earns at every F."

    # No F meets the target.
    SPAWNS_FIRST = (
        "spawns_first",
        "No F is high enough: {percent:.3g}% of unfished SSB per recruit is spawned "
        "before fishing can reach it.",
    )
    ABOVE_UNFISHED = (
        "above_unfished",
        "It needs more SSB per recruit than the stock has without fishing.",
    )
    NEVER_CRASHES = (
        "never_crashes",
        "The curve is vertical at the origin, so no F collapses the stock.",
    )
    BELOW_KINK = (
        "below_kink",
        "This biomass is below the segmented curve's kink, where no equilibrium is stable.",
    )
    ABOVE_MSY = "above_msy", "This is more than the stock can yield at any F."
    NEVER_FALLS = "never_falls", "Above Fmsy the yield never falls this low, however high F goes."
    ONE_SIDED = "one_sided", "Yield never peaks, so only one F gives it."
    NO_FMSY = "no_fmsy", "Fmsy is undefined, so it has no range."
    SHARE_TOO_LARGE = "share_too_large", "No F catches so large a share of the fish in one step."

    # Fleets at a fixed F leave no room.
    FIXED_FLEETS_COLLAPSE = (
        "fixed_fleets_collapse",
        "The fleets held at a fixed F collapse the stock by themselves.",
    )
    FIXED_FLEETS_EXCEED = (
        "fixed_fleets_exceed",
        "The fleets held at a fixed F pass this point by themselves.",
    )
    NO_GAIN = "no_gain", "Any F costs the fixed fleets more yield than it brings the others."

    # An input is missing.
    NEEDS_CURVE = "needs_curve", "Needs a recruitment curve."
    NEEDS_SERIES = "needs_series", "Needs a series of spawners and recruits."
    NEEDS_PRICES = "needs_prices", "Needs a price at age and a cost per unit of F."

    # The question sets a bound on F, over a finite horizon.
    LOWER_BOUND = "lower_bound", "The optimum is on the lower bound, F = 0: no fishing pays."
    UPPER_BOUND = (
        "upper_bound",
        "The optimum is on the upper bound, F = {f:g}: NPV is still rising there, "
        "so it pays to fish as hard as is allowed.",
    )
    NOT_HALVED = "not_halved", "Even F = {f:g} does not halve the SSB."
    DIES_OUT = "dies_out", "The stock has no spawners left even without fishing."

    #: The caller gave a sentence and no code.
    OTHER = "other", ""
