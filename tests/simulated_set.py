"""A simulated stock with no error, as the tables that a cohort analysis reads."""

from types import SimpleNamespace

import numpy as np
import pandas as pd

YEARS = range(1996, 2021)
AGES = range(1, 9)  # the last is a plus group
M = 0.2


def frame(values):
    values = np.broadcast_to(values, (len(YEARS), len(AGES))).astype(float)
    return pd.DataFrame(values, pd.Index(YEARS, name="Year"), AGES)


def simulate():
    """`tables` by their TAF names, and the true `numbers`, `f` and `ssb`.

    Fish of 6 and older are alike, so that pooling them changes nothing.
    """
    level = np.interp(YEARS, [1996, 2008, 2020], [0.3, 0.6, 0.25])
    f = np.outer(level, [0.1, 0.4, 0.8, 1, 1, 1, 1, 1])
    recruits = 1000 * np.random.default_rng(4).lognormal(0, 0.5, len(YEARS))
    rows = [recruits[0] * np.exp(-0.4 * np.arange(len(AGES)))]
    for year in range(1, len(YEARS)):
        alive = rows[-1] * np.exp(-f[year - 1] - M)
        rows.append(np.array([recruits[year], *alive[:-2], alive[-2:].sum()]))
    numbers = frame(rows)

    weight = frame([0.2, 0.6, 1.2, 2, 3, 4, 4, 4])
    maturity = frame([0, 0.2, 0.7, 1, 1, 1, 1, 1])
    tables = {
        "catage": numbers * f / (f + M) * -np.expm1(-f - M),
        "natmort": frame(M),
        "wstock": weight,
        "wcatch": 1.1 * weight,
        "maturity": maturity,
        "survey": numbers[[1, 2, 3, 4, 5]] / 50,
    }
    ssb = (numbers * weight * maturity).sum(axis=1)
    return SimpleNamespace(tables=tables, numbers=numbers, f=frame(f), ssb=ssb)


def write(folder, tables, name="{}.csv"):
    for stem, table in tables.items():
        table.to_csv(folder / name.format(stem), na_rep="NA")
    return folder


def lowestoft_survey(*surveys, count=None):
    """The text of a survey file, from a name, a line of ages and a table for each survey."""
    lines = ["Surveys", str(count or 100 + len(surveys))]
    for name, ages, table in surveys:
        lines += [name, f"{table.index[0]} {table.index[-1]}", "1 1 0 0", ages]
        lines += [" ".join(map(repr, [1, *row])) for row in table.to_numpy().tolist()]
    return "\n".join(lines)
