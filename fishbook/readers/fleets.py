"""Join the tables of several fleets and two sexes into one `Fishery`."""

from collections.abc import Mapping
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from analysis.errors import InputError
from analysis.fishery import Fishery, Fleet, Stock
from analysis.fishery.mixed_fishery import AnyStock
from fishbook.readers.assessment import Assessment
from fishbook.readers.quantities import OF_A_FLEET
from fishbook.readers.table_set import Part, Yearly

_BIOLOGY = (
    "natural_mortality",
    "stock_weight",
    "maturity",
    "m_before_spawning",
    "f_before_spawning",
)
_FLEET_DEFAULTS = {"landed_fraction": 1.0, "discard_survival": 0.0, "price": 0.0}
_TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False, "": False}

Parts = Mapping[Part, dict[str, Any]]  # the columns of each (sex, fleet)


def fleet_columns(tables: Assessment, year: int) -> dict[str, Any]:
    """What a table says of its fleet or its sex, beyond the columns of a `Stock`."""
    columns: dict[str, Any] = {}
    for name in OF_A_FLEET:
        table = tables.set.tables.get(name)
        if not isinstance(table, Yearly):
            continue
        if name == "discard_survival":
            (columns[name],) = table.values([year], table.ages, at_most=1)
        elif name == "fixed":
            _, cells = table.rows.get(year) or next(iter(table.rows.values()))
            truths = [_TRUTHS.get(str(cell).lower().removesuffix(".0")) for cell in cells]
            columns[name] = _the_one_value(table, truths, "true or false")
        else:
            (numbers,) = table.values([year], table.ages).tolist()
            columns[name] = _the_one_value(table, numbers, "one number")
    return columns


def _the_one_value(table: Yearly, at_age: list[Any], kind: str) -> Any:
    if len(set(at_age)) > 1 or None in at_age:
        raise InputError(f"{table.source} must be {kind} at every age of a fleet or sex.")
    return at_age[0]


def join(path: Path, parts: Parts, options: dict[str, Any]) -> AnyStock:
    """A `Stock`, or a `Fishery` if there is more than a `Stock` holds. `options` are a stock's."""
    first, *others = parts.values()
    is_one_plain_stock = not others and not any(name in first for name in OF_A_FLEET)
    try:
        return Stock(**(first | options)) if is_one_plain_stock else _fishery(parts, options)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _agreed(parts: Parts, among: list[Part], name: str, default: Any = None) -> Any:
    """A value that these parts must share."""
    first, *others = among
    value = parts[first].get(name, default)
    for other in others:
        theirs = parts[other].get(name, default)
        if np.shape(value) != np.shape(theirs) or not np.allclose(value, theirs, rtol=1e-9, atol=0):
            pair = " and ".join(f"{part.sex} {part.fleet}".strip() for part in (first, other))
            raise InputError(f"{name} must be the same for {pair}, but it differs.")
    return value


def _fishery(parts: Parts, options: dict[str, Any]) -> Fishery:
    sexes = sorted({part.sex for part in parts})  # females first
    names = list(dict.fromkeys(part.fleet for part in parts))
    for sex, name in product(sexes, names):
        if Part(sex, name) not in parts:
            raise InputError(f"the fleet {name} has no rows for {sex}s.")
    ages = _agreed(parts, list(parts), "ages")

    stocks = []
    recruit_shares = []
    for sex in sexes:
        of_this_sex = [Part(sex, name) for name in names]
        biology = {name: _agreed(parts, of_this_sex, name, 0.0) for name in _BIOLOGY}
        # The fleets do the fishing, so these two only fill their places.
        fishing = {"selectivity": 1, "catch_weight": parts[of_this_sex[0]]["catch_weight"]}
        stocks.append(Stock(ages=ages, **(biology | fishing | options)))
        recruit_shares.append(_agreed(parts, of_this_sex, "recruit_share", 0.5))
    total = sum(recruit_shares)
    if len(sexes) > 1 and abs(total - 1) > 1e-6:
        raise InputError(f"recruit_share adds up to {total:g} over the sexes, and not to 1.")

    fleets = [_fleet(parts, [Part(sex, name) for sex in sexes]) for name in names]
    if len(sexes) == 1:
        return Fishery(stocks[0], fleets)
    return Fishery(stocks[0], fleets, males=stocks[1], female_share=recruit_shares[0])


def _fleet(parts: Parts, own: list[Part]) -> Fleet:
    """One fleet, from its part for each sex."""
    sexes: list[dict[str, Any]] = []
    for part in own:
        defaults = _FLEET_DEFAULTS | {"discard_weight": parts[part]["catch_weight"]}
        sexes.append(defaults | parts[part])

    def by_sex(name: str) -> Any:
        rows = [np.broadcast_to(columns[name], len(columns["ages"])) for columns in sexes]
        return np.array(rows) if len(rows) > 1 else rows[0]

    return Fleet(
        own[0].fleet or "fleet",
        selectivity=by_sex("selectivity"),
        retention=by_sex("landed_fraction"),
        discard_survival=by_sex("discard_survival"),
        catch_weight=by_sex("catch_weight"),
        discard_weight=by_sex("discard_weight"),
        price=by_sex("price"),
        relative_f=_agreed(parts, own, "relative_f", 1.0),
        fixed=_agreed(parts, own, "fixed", False),
    )


def describe(stock: AnyStock) -> list[str]:
    """What a user should know of a table's fleets and sexes."""
    if isinstance(stock, Stock):
        return []
    multipliers = ", ".join(
        f"{fleet.name} by {fleet.effort:g} {'(fixed)' if fleet.fixed else '× F'}"
        for fleet in stock.fleets
    )
    notes = [f"Each fleet's selectivity is multiplied: {multipliers}."]
    if stock.males:
        share = stock.female_share
        notes.append(f"Two sexes: {share:.4g} of recruits are female, and only they spawn.")
    return notes
