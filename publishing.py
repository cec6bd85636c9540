"""The released name of `fishbook.site`. Importing `analysis` installs the table of aliases."""

import analysis  # noqa: F401

__path__: list[str] = []  # so that Python looks for `publishing.build` and the like
