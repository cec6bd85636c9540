"""The short-term forecast: one interim year, then a table of options for the advice year."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analysis.errors import InputError, UndefinedError
from analysis.fishery.arrays import Array, checked
from analysis.fishery.search import first_crossing
from analysis.fishery.stock import Stock
from analysis.fishery.year import Year, along, as_stocks, classes, in_classes, same_classes

COLUMNS = ["option", "f", "catch", "landings", "ssb", "ssb_next", "note"]
#: An F at age above this leaves under 5% of the age class, which few fleets could do.
EXTREME_F = 3


@dataclass(frozen=True, kw_only=True)
class ControlRule:
    r"""The ICES advice rule: the target F, cut in proportion when SSB is below a trigger.

    .. math:: F = F_\text{target} \min(1,\, S / B_\text{trigger})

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


class _Season:
    """One year's fish, and what each F would make of them."""

    def __init__(self, stock: Stock, numbers: Array) -> None:
        self.year, self.numbers, age = Year.of(stock), numbers, classes(stock)
        self.landed = stock.schedule.landed_weight[age]
        self.caught = self.landed + ((1 - stock.landed_fraction) * stock.discard_weight)[age]

    def at(self, f: float) -> dict[str, float]:
        catch, ssb = (of(self.numbers, np.array(f)) for of in (self.year.catch, self.year.ssb))
        return {"f": f, "catch": catch @ self.caught, "landings": catch @ self.landed, "ssb": +ssb}

    def then(self, f: float, stock: Stock, recruits: float) -> "_Season":
        numbers = self.year.survivors(self.numbers, np.array(f))
        numbers[0] += recruits
        return _Season(stock, numbers)

    def _solve(self, gap: Callable[[float], float]) -> float:
        rung = np.array([0.5 / self.year.exposure.max()])
        wanted, zero = np.array([True]), np.zeros(1)
        return first_crossing(lambda f: np.array([gap(f.item())]), wanted, zero, rung, 2).item()

    def f_for_catch(self, catch: float) -> float:
        most = self.numbers @ (self.caught * (self.year.exposure > 0))
        if catch > most * (1 - 1e-9):
            raise UndefinedError(
                f"The stock cannot give a catch of {catch:,.10g}: all the fish that the fishery "
                f"can reach weigh {most:,.7g}."
            )
        return self._solve(lambda f: catch - self.at(f)["catch"])

    def f_by_rule(self, rule: ControlRule) -> float:
        # Fishing before spawning lowers the SSB that the rule reads, so the two are solved as one.
        if rule(self.at(rule.f_target)["ssb"]) == rule.f_target:
            return rule.f_target
        return self._solve(lambda f: float(rule(self.at(f)["ssb"])) - f)

    def caution(self, f: float) -> str:
        highest = f * self.year.exposure.max()
        return f"F at age reaches {highest:.3g}, which takes nearly every fish. " * int(
            highest > EXTREME_F
        )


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
    next_f
        F in the year after the advice year, which moves `ssb_next` if fishing comes before
        spawning. By default it is `status_quo_f`, but a catch of zero keeps the fishery closed.
    b_lim
        An option that leaves `ssb_next` below this gets a note.

    Examples
    --------
    >>> from analysis.fishery.example import example_stock
    >>> options = forecast(example_stock(), numbers=100, recruits=100, interim_f=0.2, catch=[500])
    >>> options.table[["f", "catch", "ssb_next"]].round(2)
          f  catch  ssb_next
    0  0.16  500.0   2920.13
    """
    stocks = as_stocks(stock)
    if len(stocks) not in (1, 3) or not same_classes(stocks) or any(s.shape for s in stocks):
        raise InputError("A forecast takes one stock, or three with the same ages, and no draws.")
    if interim_catch is not None and interim_f is not None:
        raise InputError("Give the interim year's catch or its F, not both.")
    single = {"interim_catch": interim_catch, "interim_f": interim_f, "next_f": next_f}
    for name, value in (single | {"status_quo_f": status_quo_f, "b_lim": b_lim}).items():
        checked(name, value or 0, at_least=0)
    first, second, third = stocks * (3 // len(stocks))
    young = along("recruits", checked("recruits", recruits, at_least=0), 2, "years")
    fs, catches = checked("f", f, at_least=0).ravel(), checked("catch", catch, at_least=0).ravel()

    interim, notes = _Season(first, in_classes(first, numbers)), []
    if interim_catch is not None:
        try:
            interim_f = interim.f_for_catch(interim_catch)
        except UndefinedError as error:
            raise InputError(f"The interim catch is too large. {error}") from None
    elif interim_f is None:
        interim_f = status_quo_f
        notes.append("No catch or F is given for the interim year, so it keeps the status quo F.")
    taken = {name: float(value) for name, value in interim.at(interim_f).items()}
    notes.append(
        "In the interim year F is {f:.7g}, the catch {catch:,.7g} and SSB {ssb:,.7g}. ".format(
            **taken
        )
        + interim.caution(interim_f)
    )
    season = interim.then(interim_f, second, young[0])
    after = status_quo_f if next_f is None else next_f
    if third.f_before_spawning.any():
        notes.append(f"ssb_next is at spawning time, with F = {after:.7g} in that year.")

    def row(option: str, rate: float, note: str = "", later: float = after) -> dict[str, object]:
        left = float(season.then(rate, third, young[1]).at(later)["ssb"])
        note += season.caution(rate) + "ssb_next is below Blim." * bool(left < (b_lim or 0))
        return {"option": option, **season.at(rate), "ssb_next": left, "note": note.strip()}

    rows = [row(f"F = {x:.7g}", x) for x in fs]
    for x in catches:
        option = f"catch = {x:.10g}"
        try:
            if x == 0 and next_f is None:
                rows.append(row(option, 0.0, "The fishery stays closed the year after. ", 0.0))
            else:
                rows.append(row(option, season.f_for_catch(x)) | {"catch": x})
        except UndefinedError as error:
            rows.append({"option": option, "note": str(error)})
    if rule is not None:
        rate = season.f_by_rule(rule)
        cut = f"SSB is below the trigger, so F is cut from {rule.f_target:.7g}. "
        rows.append(row("advice rule", rate, cut * bool(rate < rule.f_target)))
    rows = rows or [row("F = 0", 0.0), row("status quo", status_quo_f)]
    table = pd.DataFrame(rows, columns=COLUMNS).astype(dict.fromkeys(COLUMNS[1:-1], float))
    return Forecast(table, taken, [note.strip() for note in notes])
