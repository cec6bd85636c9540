"""Record what the checkout offers, when it is released: `python tests/released/record.py`.

It writes a folder named for the version, which `tests/test_released.py` holds later code to.

In `names.txt`, a dot marks an argument that is keyword-only, and `=` one that has a default.
"""

import argparse
import ast
import inspect
import json
import pickle
import pkgutil
import re
import zipfile
from functools import cached_property
from importlib import import_module
from pathlib import Path

import analysis
from analysis.locations import BOOK, ROOT
from fishbook import cli
from fishbook.display import chapters

PACKAGES = ("analysis", "fishbook")
#: Chapters whose `Parameters` are pickled, and whose results are stored, with these values.
SCENARIOS = {
    "lionfish": {"steepness": 0.6},
    "swordfish": {"natural_mortality_scale": 1.2},
    "anchovy": {"discount_rate": 0.05},
    "own-stock": {"spr": [20, 40], "fbar": "2-4"},
}
_PREFIX = {
    inspect.Parameter.KEYWORD_ONLY: ".",
    inspect.Parameter.VAR_POSITIONAL: "*",
    inspect.Parameter.VAR_KEYWORD: "**",
}


def all_modules():
    for package in map(import_module, PACKAGES):
        yield package
        for found in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            if "._" not in found.name:
                yield import_module(found.name)


def imported_by_chapters():
    names = set()
    for path in BOOK.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                names.add(node.module)
                names.update(f"{node.module}.{alias.name}" for alias in node.names)
    return names


def is_in_manual(name, manual):
    """Whether the manual names a module, in full or by its last word alone."""
    last = name.rpartition(".")[2]
    spellings = [re.escape(name), name.replace(".", "/"), rf"`{last}(`|\.\w)"]
    return re.search("|".join(spellings), manual) is not None


def with_arguments(name, function):
    words = []
    for argument in inspect.signature(function).parameters.values():
        default = "" if argument.default is argument.empty else "="
        words.append(_PREFIX.get(argument.kind, "") + argument.name + default)
    return f"{name}({', '.join(words)})"


def is_ours(value):
    return getattr(value, "__module__", "").startswith(PACKAGES)


def class_entries(name, cls):
    is_called_plainly = not issubclass(cls, Exception) and type(cls).__name__ != "EnumType"
    is_checked_by_name = hasattr(cls, "model_fields")  # parameters have a record of their own
    if is_called_plainly and not is_checked_by_name and not issubclass(cls, dict):
        yield with_arguments(name, cls)
    else:
        yield name
    members = {key: None for base in cls.__mro__ if is_ours(base) for key in vars(base)}
    for key in members:
        if key.startswith("_") or (is_checked_by_name and key in cls.model_fields):
            continue
        member = inspect.getattr_static(cls, key)
        if isinstance(member, classmethod | staticmethod) or inspect.isfunction(member):
            yield with_arguments(f"{name}.{key}", getattr(cls, key))
        elif isinstance(member, property | cached_property) or issubclass(cls, int):
            yield f"{name}.{key}"


def entries(module, *, whole):
    """A module's `__all__` and, if it is offered `whole`, the functions and classes it defines."""
    names = list(getattr(module, "__all__", []))
    for name, value in vars(module).items():
        is_defined_here = getattr(value, "__module__", None) == module.__name__
        if whole and callable(value) and is_defined_here and not name.startswith("_"):
            names.append(name)
    for name in dict.fromkeys(names):
        value = getattr(module, name)
        if inspect.isclass(value) and is_ours(value):
            yield from class_entries(name, value)
        elif inspect.isfunction(inspect.unwrap(value)):
            yield with_arguments(name, value)
        else:
            yield name


def offered_names():
    pages = [ROOT / "README.md", *ROOT.glob("docs/*.md"), *BOOK.glob("*.md")]
    manual = "\n".join(page.read_text(encoding="utf-8") for page in pages)
    imported = imported_by_chapters()
    lines = []
    for module in all_modules():
        whole = module.__name__ in imported or is_in_manual(module.__name__, manual)
        if whole or hasattr(module, "__all__"):
            lines.append(module.__name__)
            lines.extend(f"  {entry}" for entry in entries(module, whole=whole))
    return "\n".join(lines) + "\n"


def flags():
    """For each command, its flags and how many values each takes."""
    actions = cli.parser()._actions
    (commands,) = (action for action in actions if isinstance(action, argparse._SubParsersAction))
    return {
        name: {flag: action.nargs for action in command._actions for flag in action.option_strings}
        for name, command in commands.choices.items()
    }


def parameters():
    """For each chapter, its parameters and their defaults."""
    return {
        name: chapters.module(name).Parameters().model_dump(mode="json")
        for name in chapters.names()
    }


def write_chapters(path):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for chapter in sorted(BOOK.glob("*.py")):
            undated = zipfile.ZipInfo(chapter.name)
            archive.writestr(undated, chapter.read_bytes(), zipfile.ZIP_DEFLATED)


def main():
    folder = Path(__file__).with_name(analysis.__version__)
    folder.mkdir(exist_ok=True)
    (folder / "names.txt").write_text(offered_names(), encoding="utf-8")
    commands = json.dumps({"flags": flags(), "parameters": parameters()}, indent=1)
    (folder / "commands.json").write_text(commands + "\n", encoding="utf-8")
    write_chapters(folder / "chapters.zip")
    for chapter, values in SCENARIOS.items():
        inputs = chapters.checked_inputs(chapter, values)
        (folder / f"{chapter}.pickle").write_bytes(pickle.dumps(inputs))
        results = chapters.module(chapter).results(inputs).dropna(subset="value")
        record = {
            "chapter": chapter,
            "parameters": inputs.model_dump(mode="json"),
            "results": dict(zip(results["name"], results["value"], strict=True)),
        }
        text = json.dumps(record, indent=2) + "\n"
        (folder / f"{chapter}.json").write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
