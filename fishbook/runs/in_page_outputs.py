"""Collect what a cell shows, as Jupyter would: `page` outputs, prints, plots and a last value."""

import base64
import io
import sys
import traceback
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import Any

from fishbook.display import outputs

#: What one cell may print, in characters. More would freeze the page that has to lay it out.
MOST_PRINTED = 100_000
#: The file name of a cell's code in a traceback starts with this.
CELL_FILE = "<cell "


class Collector(io.TextIOBase):
    """A sink for `outputs`, and a stream to print to. `shown` has each (data, metadata)."""

    def __init__(self) -> None:
        self.shown: list[tuple[dict[str, Any], dict[str, Any]]] = []
        self._room = MOST_PRINTED

    def write(self, text: str) -> int:
        """Add printed text, joined to the text before it."""
        if text and self._room > 0:
            if not self.shown or "printed" not in self.shown[-1][1]:
                self.shown.append(({"text/plain": ""}, {"printed": True}))
            cut = "\n[The rest is left out.]" if len(text) >= self._room else ""
            self.shown[-1][0]["text/plain"] += text[: self._room] + cut
            self._room -= len(text)
        return len(text)

    def display(self, value: Any, *more: Any) -> None:
        """Show a figure, a table or any other value, and then any more in turn."""
        for each in (value, *more):
            self._display(each)

    def display_open_figures(self) -> None:
        """Show and close each figure that pyplot has open."""
        if pyplot := sys.modules.get("matplotlib.pyplot"):
            for number in pyplot.get_fignums():
                self._display(pyplot.figure(number))

    def _display(self, value: Any) -> None:
        figures = sys.modules.get("matplotlib.figure")  # not imported here: answers need none
        if figures and isinstance(value, figures.Figure):
            image = io.BytesIO()
            value.savefig(image, format="png", dpi=110, bbox_inches="tight")
            data = {"image/png": base64.b64encode(image.getvalue()).decode()}
            self.shown.append((data, {"image/png": {"alt": "The figure that this cell drew."}}))
            if pyplot := sys.modules.get("matplotlib.pyplot"):
                pyplot.close(value)
        elif hasattr(type(value), "_repr_html_") and (markup := value._repr_html_()):
            self.shown.append(({"text/html": markup}, {}))
        elif value is not None:
            self.shown.append(({"text/plain": repr(value)}, {}))

    @contextmanager
    def listening(self) -> Iterator[None]:
        """Collect within this block, and at its end the figures left open in pyplot."""
        with (
            outputs.sent_to(lambda data, metadata: self.shown.append((data, metadata))),
            redirect_stdout(self),
            redirect_stderr(self),
            warnings.catch_warnings(),
        ):
            warnings.filterwarnings("ignore", "FigureCanvasAgg is non-interactive")  # plt.show()
            warnings.simplefilter("ignore", DeprecationWarning)  # among the runtime's own packages
            try:
                yield
                self.display_open_figures()
            finally:
                if pyplot := sys.modules.get("matplotlib.pyplot"):
                    pyplot.close("all")


def explain(error: BaseException) -> str:
    """An error, after the lines of the page's own cells that led to it."""
    frames = traceback.extract_tb(error.__traceback__)
    lines = [f"Line {f.lineno}: {f.line}\n" for f in frames if f.filename.startswith(CELL_FILE)]
    if isinstance(error, SyntaxError) and error.text:
        lines.append(f"Line {error.lineno}: {error.text.strip()}\n")
        return f"{''.join(lines)}{type(error).__name__}: {error.msg}"
    return "".join(lines[-5:] + traceback.format_exception_only(error)).strip()
