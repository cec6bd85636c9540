"""Where a chapter's outputs go: to Jupyter, unless the caller collects them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

#: Takes an output's data by MIME type, and its metadata.
Sink = Callable[[dict[str, Any], dict[str, Any]], None]


def _to_jupyter(data: dict[str, Any], metadata: dict[str, Any]) -> None:
    from IPython.display import display

    display(data, metadata=metadata, raw=True)


_sinks: list[Sink] = [_to_jupyter]


def show(data: dict[str, Any], **metadata: Any) -> None:
    """Send one output to the current sink."""
    _sinks[-1](data, metadata)


@contextmanager
def sent_to(sink: Sink) -> Iterator[None]:
    """Within this block, outputs go to `sink`."""
    _sinks.append(sink)
    try:
        yield
    finally:
        _sinks.pop()
