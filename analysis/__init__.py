"""The science behind *Fisheries Models, Reproduced*. The tool around it is `fishbook`."""

from analysis import _moved

__version__ = "1.2.0"

_moved.install()
