"""What all stock-recruitment curves share. The curves themselves are in `recruitment.py`."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from functools import partial
from types import MappingProxyType
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analysis.errors import InputError
from analysis.fishery.arrays import TINY, Array, batch_shape, checked
from analysis.fishery.display import as_html


class Recruitment(ABC):
    """What the engine needs to know about a curve. Call it with an SSB to get recruits.

    A kind of curve gives its `name`, the `limits` of its parameters, and three methods:
    `_recruits`, `_replacement_recruits` and `elasticity`. Unless `a` is its slope at the origin, it
    must also give `crash_ssb_per_recruit`, and if it is domed, `peak_ssb_per_recruit`.
    """

    name: ClassVar[str]
    formula: ClassVar[str] = ""
    limits: ClassVar[dict[str, dict[str, Any]]] = {"a": {"above": 0}, "b": {"above": 0}}
    a: Array
    b: Array
    parameters: Mapping[str, Array]
    shape: tuple[int, ...]

    def __init__(self, **parameters: ArrayLike) -> None:
        if set(parameters) != set(self.limits):
            raise InputError(
                f"The {self.name} curve takes {', '.join(self.limits)}, "
                f"but was given {', '.join(parameters) or 'nothing'}."
            )
        values = {
            name: checked(f"{name} of the {self.name} curve", parameters[name], **limits)
            for name, limits in self.limits.items()
        }
        shape = batch_shape(*(value.shape for value in values.values()))
        # A curve refuses plain assignment, so its attributes are set through `vars`.
        vars(self).update(values, parameters=MappingProxyType(values), shape=shape)

    def __setattr__(self, name: str, value: Any) -> None:
        # A curve of the user's own may add attributes, but not change them.
        if name in vars(self) or type(self).__module__.startswith("analysis."):
            raise AttributeError(f"A curve does not change. Use curve.replace({name}=...).")
        super().__setattr__(name, value)

    def __delattr__(self, name: str) -> None:
        raise AttributeError("A curve does not change.")

    def __reduce__(self) -> tuple[Any, ...]:
        """Tell pickle to rebuild the curve from its parameters."""
        return partial(type(self), **self.parameters), ()

    def __repr__(self) -> str:
        if self.shape:
            return f"<{type(self).__name__}: draws {self.shape}>"
        values = ", ".join(f"{name}={value:.6g}" for name, value in self.parameters.items())
        return f"{type(self).__name__}({values})"

    def _repr_html_(self) -> str:
        values = {**self.parameters, "SSB per recruit at the crash": self.crash_ssb_per_recruit}
        rows: list[tuple[str, Any]] = [("recruits from an SSB of S", self.formula)]
        rows += [(name, float(np.median(value))) for name, value in values.items()]
        return as_html(self, pd.DataFrame(rows, columns=["", "median" if self.shape else "value"]))

    def __call__(self, ssb: ArrayLike) -> Array:
        return self._recruits(checked("ssb", ssb, at_least=0))

    def replace(self, **changes: ArrayLike) -> Self:
        """A copy with some parameters changed, checked like the original."""
        return type(self)(**{**self.parameters, **changes})

    def varied(self, *, phi0: ArrayLike, phi: ArrayLike, factor: ArrayLike = 1.0) -> Self:
        """A curve of the same kind and the same R0, for other biology and another steepness.

        Unfished SSB per recruit moves from `phi0` to `phi`. The compensation ratio is the slope at
        the origin over the unfished slope, and its excess over 1 is multiplied by `factor`. A curve
        that is vertical at the origin, or has no unfished state, is returned as it is.

        >>> from analysis.fishery import BevertonHolt
        >>> BevertonHolt(a=120, b=40).varied(phi0=2, phi=2, factor=0.4)  # the ratio goes 6 to 3
        BevertonHolt(a=150, b=100)
        """
        phi0 = checked("phi0", phi0, at_least=0)
        phi = checked("phi", phi, at_least=0)
        r0 = self.equilibrium_recruits(phi0)
        crash = self.crash_ssb_per_recruit
        varies = (r0 > 0) & (crash > 0)
        if not varies.any():
            return self
        with np.errstate(all="ignore"):  # the draws that do not vary may divide by zero
            compensation_ratio = phi0 / crash
            excess = (compensation_ratio - 1) * checked("factor", factor, above=0)
            new = self._through(r0, ssb0=r0 * phi, slope=(1 + excess) / phi, excess=excess)
        changes = {name: np.where(varies, new[name], self.parameters[name]) for name in new}
        return self.replace(**changes)

    def _through(self, r0: Array, ssb0: Array, slope: Array, excess: Array) -> dict[str, Array]:
        """Parameters that start at `slope` = (1 + excess) r0 / ssb0 and pass through (ssb0, r0)."""
        raise InputError(f"The {self.name} curve has no compensation ratio to vary.")

    def draws(self, shape: tuple[int, ...], index: tuple[Array, ...]) -> Self:
        """The draws at `index`, in a row, once the curve is broadcast to the batch `shape`."""
        chosen = {}
        for name, value in self.parameters.items():
            chosen[name] = np.broadcast_to(value, shape)[index]
        return type(self)(**chosen)

    def equilibrium_recruits(self, ssb_per_recruit: ArrayLike) -> Array:
        """Recruits where the curve meets the replacement line R = S / φ; zero past the crash."""
        phi = np.maximum(ssb_per_recruit, TINY)
        return np.maximum(self._replacement_recruits(phi), 0)

    @abstractmethod
    def _recruits(self, ssb: Array) -> Array:
        """The curve itself, R(S)."""

    @abstractmethod
    def _replacement_recruits(self, phi: Array) -> Array:
        """The solution of R = R(φ R). Past the crash it may be negative."""

    @abstractmethod
    def elasticity(self, ssb: Array) -> Array:
        """d log R / d log S: the per cent of recruits gained from one per cent more spawners.

        It need hold only at an SSB where the stock can settle. For a segmented curve, that is at
        or above the kink.
        """

    @property
    def crash_ssb_per_recruit(self) -> Array:
        """One over the slope at the origin. At or below it, the stock cannot replace itself."""
        return 1 / self.a

    @property
    def peak_ssb_per_recruit(self) -> Array:
        """The SSB per recruit that gives the most recruits. Infinite unless the curve is domed."""
        return np.array(np.inf)
