"""The short-term forecast: one interim year, then a table of options for the advice year."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analysis.errors import LARGEST, InputError, UndefinedError
from analysis.fishery.arrays import Array, checked
from analysis.fishery.search import first_crossing
from analysis.fishery.stock import Stock
from analysis.fishery.year import Year, along, as_stocks, classes, in_classes, same_classes

NUMBER_COLUMNS = ["f", "catch", "landings", "ssb", "ssb_next"]
COLUMNS = ["option", *NUMBER_COLUMNS, "note"]
#: An F at age above this leaves under 5% of the age class, which few fleets could do.
EXTREME_F = 3
#: Two weights that differ by less than this share are taken to be the same.
ROUND_OFF = 1e-9


@dataclass(frozen=True, kw_only=True)
class ControlRule:
    r"""The ICES advice rule: the target F, cut in proportion when SSB is below a trigger.

    Parameters
    ----------
    f_target
        F, per year, while SSB is at or above the trigger.
    b_trigger
        The trigger, in the unit of SSB. With zero, F is never cut.

    Notes
    -----
    At an SSB of S,

    .. math:: F = F_\text{target} \min(1,\, S / B_\text{trigger})

    ICES has two more steps, which look a year ahead, so `forecast` takes them if it is given
    `b_lim`. If this F would leave SSB below Blim, the advice is the F that just reaches Blim. If
    even no fishing falls short, the advice is zero catch.

    Examples
    --------
    >>> ControlRule(f_target=0.3, b_trigger=1000)([500, 2000])
    array([0.15, 0.3 ])
    """

    f_target: float = 1.0
    b_trigger: float = 0.0

    def __post_init__(self) -> None:
        checked("f_target", self.f_target, at_least=0)
        checked("b_trigger", self.b_trigger, at_least=0)

    def __call__(self, ssb: ArrayLike) -> Array:
        if not self.b_trigger:
            return np.full(np.shape(ssb), self.f_target)
        return self.f_target * np.minimum(np.divide(ssb, self.b_trigger), 1)


@dataclass(frozen=True)
class Forecast:
    """The options, the interim year's `f`, `catch`, `landings` and `ssb`, and what was assumed."""

    table: pd.DataFrame
    interim: dict[str, float]
    notes: list[str]
    cautions: tuple[str, ...] = ()  # those of the notes that cast doubt on the options


class _Outcome(NamedTuple):
    """What one F makes of one year. The catch and landings are weights."""

    f: float
    catch: float
    landings: float
    ssb: float


class _Season:
    """One year's fish, and what each F would make of them."""

    def __init__(self, stock: Stock, numbers: Array) -> None:
        self.year = Year.of(stock)
        self.numbers = numbers
        # The weight landed, and the weight landed or discarded, for each fish caught.
        age = classes(stock)
        discarded_weight = (1 - stock.landed_fraction) * stock.discard_weight
        self.landed_weight = stock.schedule.landed_weight[age]
        self.caught_weight = self.landed_weight + discarded_weight[age]

    def fished_at(self, f: float) -> _Outcome:
        caught = self.year.catch(self.numbers, np.array(f))
        return _Outcome(
            f=float(f),
            catch=float(caught @ self.caught_weight),
            landings=float(caught @ self.landed_weight),
            ssb=float(self.year.ssb(self.numbers, np.array(f))),
        )

    def next_season(self, f: float, stock: Stock, recruits: float) -> "_Season":
        """The year after, which has this `stock` and these `recruits`, if this year has `f`."""
        numbers = self.year.survivors(self.numbers, np.array(f))
        numbers[0] += recruits
        return _Season(stock, numbers)

    def lowest_f_that_closes(self, gap: Callable[[float], float]) -> float:
        """The first F, going up from zero, at which `gap` falls to zero."""
        first_try = 0.5 / self.year.exposure.max()
        found = first_crossing(  # it searches a batch, so this is a batch of one
            lambda f: np.array([gap(f.item())]),
            np.array([True]),
            np.zeros(1),
            np.array([first_try]),
            ratio=2,
        )
        return found.item()

    def f_for_catch(self, catch: float) -> float:
        reachable_weight = np.where(self.year.exposure > 0, self.caught_weight, 0)
        most = self.numbers @ reachable_weight
        if catch > most * (1 - ROUND_OFF):  # to take every last fish needs an endless F
            raise UndefinedError(
                f"The stock cannot give a catch of {catch:,.10g}: all the fish that the fishery "
                f"can reach weigh {most:,.7g}."
            )
        return self.lowest_f_that_closes(lambda f: catch - self.fished_at(f).catch)

    def f_by_rule(self, rule: ControlRule) -> float:
        def advised(f: float) -> float:
            return float(rule(self.fished_at(f).ssb))

        # Fishing before spawning lowers the SSB that the rule reads, so the two are solved as one.
        if advised(rule.f_target) == rule.f_target:
            return rule.f_target
        return self.lowest_f_that_closes(lambda f: advised(f) - f)

    def cautions(self, f: float) -> list[str]:
        highest = f * self.year.exposure.max()
        if highest > EXTREME_F:
            return [f"F at age reaches {highest:.3g}, which takes nearly every fish."]
        return []


@dataclass(frozen=True, kw_only=True)
class _AdviceYear:
    """The advice year and what follows it. Each public method gives a row of the table."""

    season: _Season
    next_stock: Stock
    next_recruits: float
    next_f: float
    closure_lasts: bool  # whether a catch of zero keeps the fishery closed the year after
    b_lim: float | None

    def at_f(self, option: str, f: float) -> dict[str, object]:
        return self._row(option, f, next_f=self.next_f)

    def at_catch(self, catch: float) -> dict[str, object]:
        option = f"catch = {catch:.10g}"
        if catch == 0 and self.closure_lasts:
            closed = "The fishery stays closed the year after."
            return self._row(option, 0.0, next_f=0.0, remarks=[closed])
        try:
            f = self.season.f_for_catch(catch)
        except UndefinedError as error:
            return {"option": option, "note": str(error)}
        return self.at_f(option, f) | {"catch": catch}  # as asked, without the search's round-off

    def by_rule(self, rule: ControlRule) -> dict[str, object]:
        f = self.season.f_by_rule(rule)
        remarks = []
        if f < rule.f_target:
            remarks.append(f"SSB is below the trigger, so F is cut from {rule.f_target:.7g}.")
        if self.b_lim is not None and self._ssb_next(f, self.next_f) < self.b_lim:
            f, remark = self._cut_for_b_lim(f, self.b_lim)
            remarks = [remark]
        return self._row("advice rule", f, next_f=self.next_f, remarks=remarks)

    def _cut_for_b_lim(self, f: float, b_lim: float) -> tuple[float, str]:
        """ICES's advice when the rule's `f` leaves too little SSB, and a remark that says so."""

        def ssb_to_spare(trial_f: float) -> float:
            return self._ssb_next(trial_f, self.next_f) - b_lim

        if ssb_to_spare(0.0) <= 0:
            return 0.0, "Even no fishing falls short of Blim, so the advice is zero catch."
        remark = f"F = {f:.7g} would leave too little SSB, so F is cut until ssb_next reaches Blim."
        return self.season.lowest_f_that_closes(ssb_to_spare), remark

    def _ssb_next(self, f: float, next_f: float) -> float:
        year_after = self.season.next_season(f, self.next_stock, self.next_recruits)
        return year_after.fished_at(next_f).ssb

    def _row(
        self, option: str, f: float, *, next_f: float, remarks: Sequence[str] = ()
    ) -> dict[str, object]:
        outcome = self.season.fished_at(f)
        ssb_next = self._ssb_next(f, next_f)
        notes = [*remarks, *self.season.cautions(f)]
        if self.b_lim is not None and ssb_next < self.b_lim * (1 - ROUND_OFF):
            notes.append("ssb_next is below Blim.")
        row = {"option": option, **outcome._asdict()}
        return row | {"ssb_next": ssb_next, "note": " ".join(notes)}


def forecast(
    stock: Stock | Sequence[Stock],
    *,
    numbers: ArrayLike,
    recruits: ArrayLike,
    interim_catch: float | None = None,
    interim_f: float | None = None,
    f: ArrayLike = (),
    catch: ArrayLike = (),
    rule: ControlRule | None = None,
    status_quo_f: float = 1.0,
    next_f: float | None = None,
    b_lim: float | None = None,
) -> Forecast:
    """The catch options for the year after the interim year.

    Parameters
    ----------
    stock
        One stock, or three: for the interim year, the advice year and the year after.
    numbers
        Numbers at age at the start of the interim year, its recruits included.
    recruits
        Recruits in the advice year and the year after: one number, or two.
    interim_catch, interim_f
        What the interim year takes. With neither, it is fished at `status_quo_f`.
    f, catch, rule
        The options, in this order. A catch is landings plus discards. With none, the options
        are no fishing and `status_quo_f`.
    status_quo_f
        The present F. Like every F here, it multiplies the stock's selectivity.
    next_f
        F in the year after the advice year, which moves `ssb_next` if fishing comes before
        spawning. By default it is `status_quo_f`, but a catch of zero keeps the fishery closed.
    b_lim
        An option that leaves `ssb_next` below this gets a note. The `rule` cuts its F until
        `ssb_next` reaches it, or to zero if no F does.

    Returns
    -------
    Forecast
        Its `table` has a row for each option: the advice year's `f`, `catch`, `landings` and
        `ssb`, and `ssb_next` for the year after. Weights are in the unit of numbers × weight.

    Examples
    --------
    >>> from analysis.fishery.example import example_stock
    >>> options = forecast(example_stock(), numbers=100, recruits=100, interim_f=0.2, catch=[500])
    >>> options.table[["f", "catch", "ssb_next"]].round(2)
          f  catch  ssb_next
    0  0.16  500.0   2920.13
    """
    interim_stock, advice_stock, next_stock = _three_years(stock)
    if interim_catch is not None and interim_f is not None:
        raise InputError("Give the interim year's catch or its F, not both.")
    _check_not_negative(
        interim_catch=interim_catch,
        interim_f=interim_f,
        next_f=next_f,
        status_quo_f=status_quo_f,
        b_lim=b_lim,
    )
    checked("numbers", numbers, at_most=LARGEST, ages=interim_stock.ages)
    recruits = checked("recruits", recruits, at_least=0, at_most=LARGEST)
    recruits = along("recruits", recruits, 2, "years")
    f_options = checked("f", f, at_least=0).ravel()
    catch_options = checked("catch", catch, at_least=0).ravel()

    notes = []
    interim = _Season(interim_stock, in_classes(interim_stock, numbers))
    if interim_catch is not None:
        try:
            interim_f = interim.f_for_catch(interim_catch)
        except UndefinedError as error:
            raise InputError(f"The interim catch is too large. {error}") from None
    elif interim_f is None:
        interim_f = status_quo_f
        notes.append("No catch or F is given for the interim year, so it keeps the status quo F.")
    taken = interim.fished_at(interim_f)
    interim_note = (
        f"In the interim year F is {taken.f:.7g}, the catch {taken.catch:,.7g} "
        f"and SSB {taken.ssb:,.7g}."
    )
    cautions = [f"In the interim year, {caution}" for caution in interim.cautions(interim_f)]
    notes += [interim_note, *cautions]

    year = _AdviceYear(
        season=interim.next_season(interim_f, advice_stock, recruits[0]),
        next_stock=next_stock,
        next_recruits=recruits[1],
        next_f=status_quo_f if next_f is None else next_f,
        closure_lasts=next_f is None,
        b_lim=b_lim,
    )
    if next_stock.f_before_spawning.any():
        notes.append(f"ssb_next is at spawning time, with F = {year.next_f:.7g} in that year.")

    rows = [year.at_f(f"F = {option:.7g}", option) for option in f_options]
    rows += [year.at_catch(option) for option in catch_options]
    if rule is not None:
        rows.append(year.by_rule(rule))
    if not rows:
        rows = [year.at_f("F = 0", 0.0), year.at_f("status quo", status_quo_f)]
    table = pd.DataFrame(rows, columns=COLUMNS).astype(dict.fromkeys(NUMBER_COLUMNS, float))
    return Forecast(table, taken._asdict(), notes, tuple(cautions))


def _three_years(stock: Stock | Sequence[Stock]) -> list[Stock]:
    """The stock in the interim year, the advice year and the year after."""
    stocks = as_stocks(stock)
    has_draws = any(each.shape for each in stocks)
    if len(stocks) not in (1, 3) or not same_classes(stocks) or has_draws:
        raise InputError("A forecast takes one stock, or three with the same ages, and no draws.")
    return stocks * 3 if len(stocks) == 1 else stocks


def _check_not_negative(**options: float | None) -> None:
    for name, value in options.items():
        if value is not None:
            checked(name, value, at_least=0)
