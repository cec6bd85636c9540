"""The page that compares a sweep's scenarios. It needs no script and no network."""

import base64
import io
import warnings
from collections.abc import Iterator, Mapping
from textwrap import fill

import pandas as pd
from matplotlib import rc_context

from analysis import figures
from fishbook.display import chapters
from fishbook.display.formats import number
from fishbook.display.markup import TEMPLATES
from fishbook.runs.sweep_file import Sweep


def _sweep_plots(
    sweep: Sweep, table: pd.DataFrame, results: Mapping[str, str]
) -> Iterator[tuple[str, str]]:
    """Lines along the grid's longest numeric axis, and a dot plot of the other scenarios."""
    shown = {name: fill(text, 28) for name, text in results.items() if table[name].notna().any()}
    numeric = [
        name for name in sweep.grid if table[name].dtype.kind in "if" and table[name].nunique() > 1
    ]
    lined = table["scenario"].isin(sweep.on_grid) & bool(numeric)
    plots = []
    if shown and lined.any():
        x = max(numeric, key=lambda name: table[name].nunique())
        others = [name for name in sweep.grid if name != x and table[name].nunique() > 1]
        rows = table[lined].sort_values(x, kind="stable")
        rows["line"] = [
            ", ".join(f"{n} = {row[n]}" for n in others) for row in rows.to_dict("records")
        ]
        lines = rows["line"].unique()
        rows = rows[rows["line"].isin(lines[: len(figures.COLOURS)])]
        unit = next(row["unit"] for row in chapters.parameters(sweep.chapter) if row["name"] == x)
        figure = figures.curves(
            rows, x=(x, f"{x} ({unit})"), y=shown, hue="line", height=2.6, from_zero=False
        )
        for line in (line for ax in figure.axes for line in ax.lines):
            line.set_marker("o")
        some = f", for {rows['line'].nunique()} of {len(lines)} settings of the other parameters"
        plots.append(
            (figure, f"Each result against {x}{some * (len(lines) > len(figures.COLOURS))}.")
        )
    if shown and (~lined).any():
        rows = table[~lined].head(40)
        figure, axes = figures.panels(len(shown), height=1.3 + 0.28 * len(rows))
        for i, (ax, name) in enumerate(zip(axes, shown, strict=True)):
            ax.plot(rows[name], range(len(rows)), "o")
            ax.set_yticks(
                range(len(rows)),
                [" ".join(s.split())[:28] * (i % 2 == 0) for s in rows["scenario"]],
            )
            ax.set(xlabel=shown[name], ylim=(len(rows) - 0.5, -0.5))
            ax.locator_params(axis="x", nbins=3)
        plots.append((figure, f"Each result for {len(rows)} of the scenarios, by name."))
    for figure, caption in plots:
        image = io.BytesIO()
        # Text stays text, so the browser's fonts draw names in any script.
        with rc_context({"svg.fonttype": "none"}), warnings.catch_warnings(action="ignore"):
            figure.savefig(image, format="svg", metadata={"Date": None, "Creator": None})
        yield base64.b64encode(image.getvalue()).decode(), caption


def sweep_page(sweep: Sweep, table: pd.DataFrame, results: Mapping[str, str]) -> str:
    """A sweep's scenarios side by side, as a table and plots."""
    rows = table.to_dict("records")
    for row in rows:
        given = sweep.jobs[row["scenario"]].parameters
        row["inputs"] = ["default" if given[name] is None else given[name] for name in sweep.varied]
        row["results"] = [number(row[name]) if row["status"] == "ok" else "–" for name in results]
    return TEMPLATES.get_template("sweep.html").render(
        title=f"{sweep.chapter} sweep",
        chapter=sweep.chapter,
        varied=sweep.varied,
        results=results,
        caveats=sorted({job.caveat for job in sweep.jobs.values()} - {""}),
        rows=rows,
        units=[row for row in chapters.parameters(sweep.chapter) if row["name"] in sweep.varied],
        plots=list(_sweep_plots(sweep, table, results)),
    )
