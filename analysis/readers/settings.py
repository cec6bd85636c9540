"""Scenario and sweep files: YAML, with every value kept as the text that was typed."""

from pathlib import Path
from typing import Any

import yaml

from analysis.errors import InputError
from analysis.readers import text

MAX_VALUES = 100_000


def read_settings(path: Path) -> dict[str, Any]:
    """A YAML mapping as dicts, lists and strings.

    YAML's own guesses are not used: it takes `1e-3` for text, `no` for false and `010` for 8.
    Each parameter's type decides instead. No tag is acted on, and a repeated name is an error.
    """
    content = text.decode(text.read_bytes(path), path).replace("\u00a0", " ").rstrip("\x1a")
    budget = MAX_VALUES

    def build(node: yaml.Node) -> Any:
        nonlocal budget
        if (budget := budget - 1) < 0:
            raise InputError(f"{path} holds more values than the limit of {MAX_VALUES:,}.")
        if isinstance(node, yaml.ScalarNode):
            return node.value
        if isinstance(node, yaml.SequenceNode):
            return [build(item) for item in node.value]
        mapping: dict[str, Any] = {}
        for name_node, value in node.value:
            name, line = build(name_node), name_node.start_mark.line + 1
            if not isinstance(name, str):
                raise InputError(f"{path}, line {line}: a name must be plain text.")
            if name in mapping:
                raise InputError(f"{path}, line {line}: {name!r} is given twice.")
            mapping[name] = build(value)
        merged = mapping.pop("<<") if isinstance(mapping.get("<<"), dict) else {}
        return merged | mapping

    try:
        root = yaml.compose(content.expandtabs(2), Loader=yaml.BaseLoader)
        settings = {} if root is None else build(root)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(f"{path}{line}: this is not valid YAML: {error.problem}.") from None
    except (yaml.YAMLError, RecursionError):
        raise InputError(f"{path} is not valid YAML, or is nested too deeply.") from None
    if not isinstance(settings, dict):
        raise InputError(f"{path} must be a mapping, with one `name: value` on each line.")
    return settings
