"""Write one invented stock in each layout. Every quantity differs, at every age and year."""

import numpy as np
import openpyxl
import pandas as pd

#: Each quantity's TAF name, Lowestoft name, Lowestoft type code, title and FLR slot.
SIGNS = {
    "catch_numbers": ("catage", "canum", 25, "Catch in numbers", "catch.n"),
    "catch_weight": ("wcatch", "weca", 26, "Mean weight in catch", "catch.wt"),
    "stock_weight": ("wstock", "west", 4, "Mean weight in stock", "stock.wt"),
    "natural_mortality": ("natmort", "natmor", 5, "Natural mortality", "m"),
    "maturity": ("maturity", "matprop", 6, "Proportion mature", "mat"),
    "f_before_spawning": ("propf", "fprop", 7, "Proportion of F before spawning", "harvest.spwn"),
    "m_before_spawning": ("propm", "mprop", 8, "Proportion of M before spawning", "m.spwn"),
    "landed_numbers": ("latage", "lanum", 2, "Landings at age", "landings.n"),
    "landed_weight": ("wlandings", "weland", 3, "Landings weight at age", "landings.wt"),
    "discard_numbers": ("datage", "disnum", 22, "Discards at age", "discards.n"),
    "discard_weight": ("wdiscards", "wedis", 23, "Discards weight at age", "discards.wt"),
    "fishing_mortality": ("fatage", "f", 12, "Fishing mortality", "harvest"),
    "stock_numbers": ("natage", "n", 13, "Stock numbers", "stock.n"),
}
OF_DISCARDS = ["landed_numbers", "landed_weight", "discard_numbers", "discard_weight"]


def invent(seed=0, *, ages=range(1, 6), years=range(2011, 2017), discards=True):
    """A table of years by ages for each quantity."""
    rng, rise = np.random.default_rng(seed), np.linspace(0.2, 1, len(ages))
    shapes = {
        "stock_weight": 3 * rise,
        "landed_weight": 5 * rise,
        "discard_weight": 2 * rise,
        "natural_mortality": 0.5 - 0.3 * rise,
        "maturity": 0.95 * rise,
        "f_before_spawning": 0.2,
        "m_before_spawning": 0.6,
        "landed_numbers": 900 * rise,
        "discard_numbers": 700 - 600 * rise,
        "fishing_mortality": 0.7 * rise,
        "stock_numbers": 4000 / rise,
    }
    t = {
        name: pd.DataFrame(shape * rng.uniform(0.9, 1, (len(years), len(ages))), years, ages)
        for name, shape in shapes.items()
    }
    t["catch_numbers"] = t["landed_numbers"] + t["discard_numbers"]
    mass = t["landed_numbers"] * t["landed_weight"] + t["discard_numbers"] * t["discard_weight"]
    t["catch_weight"] = mass / t["catch_numbers"]
    return {name: t[name] for name in SIGNS if discards or name not in OF_DISCARDS}


def means(tables, years=slice(-3, None)):
    """The stock that the tables stand for, worked out with pandas."""
    columns = {"selectivity": tables["fishing_mortality"]}
    for name in ("natural_mortality", "stock_weight", "catch_weight", "maturity"):
        columns[name] = tables[name]
    columns |= {name: tables[name] for name in ("m_before_spawning", "f_before_spawning")}
    if "discard_numbers" in tables:
        columns["catch_weight"] = tables["landed_weight"]
        columns["discard_weight"] = tables["discard_weight"]
        columns["landed_fraction"] = tables["landed_numbers"] / tables["catch_numbers"]
    found = {name: table.iloc[years].mean() for name, table in columns.items()}
    return pd.DataFrame(found).rename_axis("age")


def assert_is(stock, expected):
    found = stock.to_frame().set_index("age")[expected.columns]
    pd.testing.assert_frame_equal(found, expected, check_index_type=False, rtol=1e-12)


def taf(folder, tables, text=lambda table: table.to_csv(index_label="Year"), name="{}.csv"):
    for quantity, table in tables.items():
        stem = SIGNS[quantity][0] if quantity in SIGNS else quantity
        (folder / name.format(stem)).write_text(text(table))
    return folder


def lowestoft_file(path, table, code=0, title="A stock"):
    spans = [f"{labels[0]} {labels[-1]}" for labels in (table.index, table.columns)]
    rows = table.to_csv(sep=" ", header=False, index=False, na_rep="NA", lineterminator="\n")
    path.write_text("\n".join([title, f"1 {code}", *spans, "1", rows]))
    return path.name


def lowestoft(folder, tables, signs=("name", "title", "code")):
    """Files that carry only these signs. The names of the files, by quantity."""
    names = {}
    for i, (quantity, table) in enumerate(tables.items()):
        _, stem, code, title, _ = SIGNS[quantity]
        if "discard_numbers" not in tables:
            code = {25: 2, 26: 3}.get(code, code)
        names[quantity] = lowestoft_file(
            folder / f"{stem if 'name' in signs else f'file{i}'}.dat",
            table,
            code * ("code" in signs),
            f"A stock: {title}" if "title" in signs else "A stock",
        )
    return names


def index(folder, names):
    (path := folder / "index.txt").write_text("\n".join(["A stock", "1", *names]))
    return path


def flr(folder, tables):
    rows = [
        (SIGNS[name][4], age, year, "unique", "all", "unique", 1, value)
        for name, table in tables.items()
        for (year, age), value in table.stack().items()
    ]
    rows.append(("catch", "all", 2011, "unique", "all", "unique", 1, 99.0))
    columns = ["slot", "age", "year", "unit", "season", "area", "iter", "data"]
    pd.DataFrame(rows, columns=columns).to_csv(path := folder / "stock.csv")
    return path


def workbook(folder, tables):
    book = openpyxl.Workbook()
    book.active.append(["Notes on the data"])
    for i, (name, table) in enumerate(tables.items()):
        sheet = book.create_sheet(SIGNS[name][3 * (i % 2)][:31])
        corner, table = ("Age", table.T) if i % 3 else ("Year", table)
        for row in [(corner, *table.columns), *table.itertuples()]:
            sheet.append(row)
    book.save(path := folder / "stock.xlsx")
    return path


def tidy(folder, tables):
    frame = pd.DataFrame({name: table.stack() for name, table in tables.items()})
    frame.to_csv(path := folder / "stock.csv", index_label=["year", "age"])
    return path


def at_age(folder, tables, *, across=False):
    frame = means(tables).reset_index()
    path = folder / "stock.csv"
    frame.T.to_csv(path, header=False) if across else frame.to_csv(path, index=False)
    return path


def _partial_f(tables):
    stock = means(tables)
    landed = stock["selectivity"] * stock.get("landed_fraction", 1)
    return stock.assign(
        landed_f=landed,
        discard_f=stock["selectivity"] - landed,
        numbers=tables["stock_numbers"].iloc[-1],
    )


def sen(folder, tables):
    stock = _partial_f(tables)
    labels = {"N": "numbers", "sH": "landed_f", "WH": "catch_weight", "WS": "stock_weight"}
    labels |= {"M": "natural_mortality", "MT": "maturity"}
    labels |= {"sD": "discard_f", "WD": "discard_weight"} if "discard_weight" in stock else {}
    lines = ["A stock", f"{stock.index[0]}, {stock.index[-1]}, 2017, 3", "1, 1, 0"]
    lines += [
        f"'{label}{age}' , {value!r}, 0.31"
        for label, name in labels.items()
        for age, value in stock[name].items()
    ]
    lines += ["'R18', 77, 0.2", "'R19', 88, 0.2", "A stock", "1", "1 5 1", "1", "H.cons.", "2 3"]
    (path := folder / "stock.sen").write_text("\n".join(lines))
    return path


def mfdp(folder, tables):
    stock = _partial_f(tables).rename_axis("Age")
    biology = {"numbers": "N", "natural_mortality": "M", "maturity": "Mat", "stock_weight": "SWt"}
    biology |= {"f_before_spawning": "PF", "m_before_spawning": "PM"}
    fleet = {"landed_f": "Sel", "catch_weight": "CWt"}
    if "discard_weight" in stock:
        blocks = [biology, fleet | {"discard_f": "DSel", "discard_weight": "DCWt"}]
    else:
        blocks = [biology | fleet]
    text = "MFDP version 1a\nRun: one\nFbar age range: 2-3\n"
    for year, recruits in ((2017, None), (2018, 77), (2019, 88)):
        if recruits:
            stock["numbers"] = [recruits, *[np.nan] * (len(stock) - 1)]
        parts = [stock[list(b)].rename(columns=b).to_csv(na_rep=".") for b in blocks]
        text += f"\n{year}\n" + "\nCatch\n".join(parts)
    (path := folder / "stock.prd").write_text(text + "\nInput units are thousands and kg\n")
    return path


def _lowestoft_by(*signs):
    return lambda folder, tables: lowestoft(folder, tables, signs) and folder


def _taf_as(text):
    return lambda folder, tables: taf(folder, tables, text)


YEARLY = {
    "TAF": taf,
    "TAF with a prefix": lambda folder, tables: taf(folder, tables, name="cod_{}.csv"),
    "years across": _taf_as(lambda table: table.T.to_csv(index_label="age")),
    "R row names": _taf_as(lambda table: table.add_prefix("X").to_csv()),
    "R row names, years across": _taf_as(lambda table: table.T.to_csv()),
    "R write.table": _taf_as(lambda table: table.to_csv(sep=" ", index_label=False)),
    "an FLR table each": _taf_as(
        lambda table: table.stack().rename("data").to_csv(index_label=["year", "age"])
    ),
    "Lowestoft": _lowestoft_by("name", "title", "code"),
    "Lowestoft by name": _lowestoft_by("name"),
    "Lowestoft by title": _lowestoft_by("title"),
    "Lowestoft by code": _lowestoft_by("code"),
    "Lowestoft with an index": lambda f, tables: index(f, sorted(lowestoft(f, tables).values())),
    "FLR": flr,
    "workbook": workbook,
    "tidy": tidy,
}
LAYOUTS = YEARLY | {
    "at age": at_age,
    "ages across": lambda folder, tables: at_age(folder, tables, across=True),
    "sen": sen,
    "MFDP": mfdp,
}
