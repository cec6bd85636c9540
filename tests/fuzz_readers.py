"""Damage a stock's files at random: any input must give a result or an `InputError`.

It is too slow for the test suite. Run `python tests/fuzz_readers.py TRIALS [SEED]` after a change
to a parser.
"""

import random
import re
import sys
import tempfile
import traceback
import warnings
from collections import Counter
from contextlib import suppress
from pathlib import Path

import simulated_set
from stock_files import LAYOUTS, invent

from analysis.errors import InputError, UndefinedError
from analysis.fishery.recruitment import CURVES
from analysis.locations import EXAMPLES, ROOT
from fishbook.own import assessing
from fishbook.own import stock as own_stock
from fishbook.readers import read_assessment, read_history, read_stock

WORDS = [
    *("", "NA", "-1", "0", "1", "2", "3+", "1e308", "1e-320", "9" * 30, "2015", "2015.5", "1,5"),
    *("age", "year", "all", "Age", "M", "Sel", "fleet", "sex", "male", "sH1", "'", '"', "#", "+"),
    *("\n", "\t", ";", ",", " ", "\0", "²", "٣", "é", "*", "..", "inf", "50%", "weight", "data"),
]
SERIES = "year,ssb,recruits\n" + "".join(f"{2000 + i},{10 + i},{30 - i}\n" for i in range(8))


def damaged(data, rng):
    if data.startswith(b"PK") or rng.random() < 0.05:
        cut = rng.randrange(len(data) + 1)
        return data[:cut] + rng.randbytes(rng.randrange(3)) + data[cut + rng.choice([1, 10**6]) :]
    parts = re.split(rng.choice(["(\n)", "([\n, ])", "([\n, ])"]), data.decode())
    for _ in range(rng.choice([1, 1, 2, 4])):
        i, j = (min(int(rng.expovariate(rng.choice([0.1, 0.01]))), len(parts) - 1) for _ in "ij")
        parts[i] = rng.choice([rng.choice(WORDS), rng.choice(WORDS), "", parts[j], parts[i] * 2])
    return "".join(parts).encode()


def read_every_way(path, rng):
    readers = [
        lambda: read_stock(path, plus_group=rng.random() < 0.8, years=rng.choice([1, 3])).start(),
        lambda: read_history(path),
        lambda: [(a := read_assessment(path, basis="catch_numbers")), *map(a.values, a.quantities)],
    ]
    if path.name == "series.csv":
        fit = {"recruitment": rng.choice(list(CURVES)), "recruit_lag": rng.randrange(3)}
        fit |= rng.choice([{}, {"a": 3}, {"b": 0.5}, {"recruit_scale": 1}])
        readers = [lambda: own_stock.load(own_stock.Parameters(stock_recruit=path, **fit))]
    elif path.name == "catches":
        readers = [lambda: assessing.cohorts(own_stock.Parameters(stock_file=path)).files()]
    elif rng.random() < 0.3:
        readers = [
            lambda: own_stock.load(own_stock.Parameters(stock_file=path, steepness=0.7, r0=9))
        ]
    for reader in readers[: 1 if rng.random() < 0.7 else 3]:
        reader()


def catches_and_surveys(folder):
    """A set for a cohort analysis, with a survey in each form."""
    folder.mkdir()
    tables = {name: table.tail(8) for name, table in simulated_set.simulate().tables.items()}
    survey = tables["survey"]
    tables["survey_long"] = survey.rename_axis(columns="age").stack().rename("index (kg)")
    (folder / "fleet.txt").write_text(simulated_set.lowestoft_survey(("Trawl", "1 5", survey)))
    (folder / "surveytime.csv").write_text("survey,survey_long\n0,0\n0.1,0.1\n")
    return simulated_set.write(folder, tables)


def main(trials, seed=0):
    warnings.simplefilter("error")
    rng, outcomes, paths = random.Random(seed), Counter(), []
    with tempfile.TemporaryDirectory() as root:
        for i, write in enumerate([*LAYOUTS.values()] * 2):
            (folder := Path(root, str(i))).mkdir()
            path = write(folder, invent(i, discards=i < len(LAYOUTS)))
            paths += [(path, sorted(folder.iterdir()))] * (1 if path.is_dir() else 3)
        (series := Path(root, "series.csv")).write_text(SERIES)
        fleets = Path(root, "fleets.csv"), Path(root, "fleets_long.csv")
        fleets[0].write_bytes((EXAMPLES / "two_fleets.csv").read_bytes())
        read_stock(fleets[0]).stock.to_frame().to_csv(fleets[1], index=False)
        paths += [(path, [path]) for path in fleets] * 5
        catches = catches_and_surveys(Path(root, "catches"))
        paths += [(catches, sorted(catches.iterdir()))] * 30
        for _ in range(trials):
            path, files = rng.choice([*paths, *[(series, [series])] * 10])
            victim = rng.choice([*files, path if path.is_file() else files[0]])
            victim.write_bytes(data := damaged(original := victim.read_bytes(), rng))
            outcome = "InputError"
            try:
                with suppress(InputError, UndefinedError):
                    read_every_way(path, rng)
                    outcome = "result"
            except Exception as error:
                place = traceback.extract_tb(error.__traceback__)
                last = [frame for frame in place if frame.filename.startswith(str(ROOT))][-1]
                outcome = f"{Path(last.filename).name}:{last.lineno} {type(error).__name__}"
                if outcome not in outcomes:
                    print(outcome, error, victim.name, data[:200], sep="\n  ")
            outcomes[outcome] += 1
            victim.write_bytes(original)
    print(dict(outcomes))
    return len(outcomes.keys() - {"result", "InputError"})


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
