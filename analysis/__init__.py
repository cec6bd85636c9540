"""The code behind *Fisheries Models, Reproduced*."""

from analysis import _moved

__version__ = "1.1.0"

_moved.install()
