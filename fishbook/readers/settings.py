"""Scenario and sweep files: YAML, with every value kept as the text that was typed."""

from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import Any

import yaml

from analysis.errors import InputError
from fishbook.readers import text

#: Each is enough for a sweep of 1,000 scenarios that set 40 parameters apiece.
MAX_BYTES = 1_000_000
MAX_VALUES = 100_000


def _too_many(path: Path) -> InputError:
    return InputError(f"{path} holds more values than the limit of {MAX_VALUES:,}.")


def _refuse_too_many(content: str, path: Path) -> None:
    """Count the values with PyYAML's compiled parser, as its plain one takes seconds to do so."""
    if not yaml.__with_libyaml__:
        return
    with suppress(yaml.YAMLError):  # the plain parser will say what is wrong
        events = yaml.parse(content, Loader=yaml.CBaseLoader)
        values = (event for event in events if isinstance(event, yaml.NodeEvent))
        if next(islice(values, MAX_VALUES, None), None):
            raise _too_many(path)


def read_settings(path: Path) -> dict[str, Any]:
    """A YAML mapping as dicts, lists and strings.

    YAML's own guesses are not used: it takes `1e-3` for text, `no` for false and `010` for 8.
    Each parameter's type decides instead. No tag is acted on, and a repeated name is an error.
    """
    content = text.decode(text.read_bytes(path, MAX_BYTES), path)
    content = content.replace("\u00a0", " ").rstrip("\x1a").expandtabs(2)
    _refuse_too_many(content, path)
    budget = MAX_VALUES  # an alias can repeat values without end, so they are counted again

    def build(node: yaml.Node) -> Any:
        nonlocal budget
        budget -= 1
        if budget < 0:
            raise _too_many(path)
        if isinstance(node, yaml.ScalarNode):
            return node.value
        if isinstance(node, yaml.SequenceNode):
            return [build(item) for item in node.value]
        mapping: dict[str, Any] = {}
        for name_node, value in node.value:
            name = build(name_node)
            line = name_node.start_mark.line + 1
            if not isinstance(name, str):
                raise InputError(f"{path}, line {line}: a name must be plain text.")
            if name in mapping:
                raise InputError(f"{path}, line {line}: {name!r} is given twice.")
            mapping[name] = build(value)
        merged = mapping.pop("<<") if isinstance(mapping.get("<<"), dict) else {}
        return merged | mapping

    try:
        root = yaml.compose(content, Loader=yaml.BaseLoader)
        settings = {} if root is None else build(root)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(f"{path}{line}: this is not valid YAML: {error.problem}.") from None
    except (yaml.YAMLError, RecursionError):
        raise InputError(f"{path} is not valid YAML, or is nested too deeply.") from None
    if not isinstance(settings, dict):
        raise InputError(f"{path} must be a mapping, with one `name: value` on each line.")
    return settings
