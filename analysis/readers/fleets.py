"""Join the tables of several fleets and two sexes into one `Fishery`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from analysis.errors import InputError
from analysis.fishery import Fishery, Fleet, Stock
from analysis.fishery.mixed_fishery import AnyStock
from analysis.readers.assessment import OF_A_FLEET, Assessment
from analysis.readers.table_set import Yearly

_BIOLOGY = (
    "natural_mortality",
    "stock_weight",
    "maturity",
    "m_before_spawning",
    "f_before_spawning",
)
_TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False, "": False}

Parts = Mapping[tuple[str, str], dict[str, Any]]  # the columns of each (sex, fleet)


def fleet_columns(tables: Assessment, year: int) -> dict[str, Any]:
    """What a table says of its fleet or its sex, beyond the columns of a `Stock`."""
    columns: dict[str, Any] = {}
    for name in OF_A_FLEET:
        if not isinstance(table := tables.set.tables.get(name), Yearly):
            continue
        if name == "discard_survival":
            columns[name] = table.values([year], table.ages, at_most=1)[0]
            continue
        if name == "fixed":
            cells = table.rows.get(year, next(iter(table.rows.values())))[1]
            found = {_TRUTHS.get(str(cell).lower().removesuffix(".0")) for cell in cells}
        else:
            found = set(table.values([year], table.ages)[0].tolist())
        if len(found) > 1 or None in found:
            kind = "true or false" if name == "fixed" else "one number"
            raise InputError(f"{table.source} must be {kind} at every age of a fleet or sex.")
        columns[name] = found.pop()
    return columns


def join(path: Path, parts: Parts, options: dict[str, Any]) -> AnyStock:
    """A `Stock`, or a `Fishery` if there is more than a `Stock` holds. `options` are a stock's."""
    first, *others = parts.values()
    try:
        if not others and not first.keys() & set(OF_A_FLEET):
            return Stock(**first | options)
        return _fishery(parts, options)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _agreed(parts: Parts, labels: list[tuple[str, str]], name: str, default: Any = None) -> Any:
    """A value that these parts must share."""
    first, *others = (parts[label].get(name, default) for label in labels)
    for label, other in zip(labels[1:], others, strict=True):
        if np.shape(first) != np.shape(other) or not np.allclose(first, other, rtol=1e-9, atol=0):
            one, two = (" ".join(filter(None, part)) for part in (labels[0], label))
            raise InputError(f"{name} must be the same for {one} and {two}, but it differs.")
    return first


def _fishery(parts: Parts, options: dict[str, Any]) -> Fishery:
    sexes = sorted({sex for sex, _ in parts})
    names = list(dict.fromkeys(fleet for _, fleet in parts))
    if absent := [(sex, name) for sex in sexes for name in names if (sex, name) not in parts]:
        raise InputError(f"the fleet {absent[0][1]} has no rows for {absent[0][0]}s.")
    ages = _agreed(parts, list(parts), "ages")
    stocks, shares = [], []
    for sex in sexes:
        labels = [(sex, name) for name in names]
        biology = {name: _agreed(parts, labels, name, 0.0) for name in _BIOLOGY}
        weights = {"selectivity": 1, "catch_weight": parts[labels[0]]["catch_weight"]}
        stocks.append(Stock(ages=ages, **biology | weights | options))
        shares.append(_agreed(parts, labels, "recruit_share", 0.5))
    if len(sexes) > 1 and abs(sum(shares) - 1) > 1e-6:
        raise InputError(f"recruit_share adds up to {sum(shares):g} over the sexes, and not to 1.")
    fleets = [_fleet(parts, [(sex, name) for sex in sexes]) for name in names]
    if len(sexes) == 1:
        return Fishery(stocks[0], fleets)
    return Fishery(stocks[0], fleets, males=stocks[1], female_share=shares[0])


def _fleet(parts: Parts, labels: list[tuple[str, str]]) -> Fleet:
    def by_sex(name: str, default: float | str = 0.0) -> Any:
        rows = []
        for part in (parts[label] for label in labels):
            value: Any = part.get(name, part[default] if isinstance(default, str) else default)
            rows.append(np.broadcast_to(value, len(part["ages"])))
        return np.array(rows) if len(rows) > 1 else rows[0]

    return Fleet(
        labels[0][1] or "fleet",
        selectivity=by_sex("selectivity"),
        retention=by_sex("landed_fraction", 1.0),
        discard_survival=by_sex("discard_survival"),
        catch_weight=by_sex("catch_weight"),
        discard_weight=by_sex("discard_weight", "catch_weight"),
        price=by_sex("price"),
        relative_f=_agreed(parts, labels, "relative_f", 1.0),
        fixed=_agreed(parts, labels, "fixed", False),
    )


def describe(stock: AnyStock) -> list[str]:
    """What a user should know of a table's fleets and sexes."""
    if isinstance(stock, Stock):
        return []
    fleets = ", ".join(
        f"{fleet.name} by {fleet.effort:g}{' (fixed)' if fleet.fixed else ' × F'}"
        for fleet in stock.fleets
    )
    sexes = f"Two sexes: {stock.female_share:.4g} of recruits are female, and only they spawn."
    return [f"Each fleet's selectivity is multiplied: {fleets}."] + [sexes] * bool(stock.males)
