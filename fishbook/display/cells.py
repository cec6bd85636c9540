"""What a cell's tags mean for the notebooks that readers open."""

from typing import Any


def metadata(tags: list[str]) -> dict[str, Any]:
    """A cell's metadata: its tags, and how JupyterLab and the site fold it."""
    found: dict[str, Any] = {"tags": tags} if tags else {}
    for what in ("parameters", "solution"):
        if what in tags and {"hide-input", "hide-cell"} & set(tags):
            found["mystnb"] = {
                "code_prompt_show": f"Show the {what}",
                "code_prompt_hide": f"Hide the {what}",
            }
    if "solution" in tags:
        found["jupyter"] = {"source_hidden": True, "outputs_hidden": True}
    elif {"hint", "remove-input"} & set(tags):
        found["jupyter"] = {"source_hidden": True}
    return found
