"""Stock-recruitment curves: how many recruits a spawning biomass produces.

Every curve takes `a` and `b` (Shepherd's also `c`), each a number or an array of draws. Their
units follow the data: recruits, and spawning biomass as recruits × `stock_weight`.
"""

from __future__ import annotations

from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from analysis.errors import InputError, unknown_name
from analysis.fishery.arrays import TINY, Array, batch_shape, checked
from analysis.fishery.curve import Recruitment
from analysis.fishery.mixed_fishery import AnyStock, checked_any_stock


class BevertonHolt(Recruitment):
    r"""Recruits level off at `a`, and reach half of that at an SSB of `b`.

    Notes
    -----
    .. math:: R = a S / (b + S)

    At an SSB per recruit of :math:`\phi`, recruits settle at :math:`a - b / \phi`.

    References
    ----------
    Beverton and Holt (1957). On the dynamics of exploited fish populations. Fishery
    Investigations, Series II, 19.

    Examples
    --------
    >>> BevertonHolt(a=1000, b=50)([50, 450])
    array([500., 900.])
    """

    name = "beverton-holt"
    formula = "a S / (b + S)"
    limits: ClassVar = {"a": {"above": 0}, "b": {"at_least": 0}}

    @classmethod
    def from_steepness(cls, *, steepness: ArrayLike, r0: ArrayLike, ssb0: ArrayLike) -> Self:
        r"""The curve through (`ssb0`, `r0`) that keeps a share h of `r0` at a fifth of `ssb0`.

        Parameters
        ----------
        steepness
            That share, h: above 0.2, and at most 1.
        r0, ssb0
            The recruits and the spawning biomass of the unfished stock.

        Notes
        -----
        .. math:: a = \frac{4 h R_0}{5 h - 1} \qquad b = \frac{S_0 (1 - h)}{5 h - 1}

        Examples
        --------
        >>> BevertonHolt.from_steepness(steepness=0.75, r0=1000, ssb0=500)([100, 500]).round()
        array([ 750., 1000.])
        """
        h = checked("steepness of the beverton-holt curve", steepness, above=0.2, at_most=1)
        r0, ssb0 = _unfished(h, r0, ssb0)
        return cls(a=4 * h * r0 / (5 * h - 1), b=ssb0 * (1 - h) / (5 * h - 1))

    def _recruits(self, ssb: Array) -> Array:
        return self.a * (ssb / np.maximum(self.b + ssb, TINY))

    def _replacement_recruits(self, phi: Array) -> Array:
        # Any φ below the crash gives no recruits. Stopping at half of it avoids an overflow.
        phi = np.maximum(phi, self.crash_ssb_per_recruit / 2)
        return self.a - self.b / phi

    def elasticity(self, ssb: Array) -> Array:
        return self.b / np.maximum(self.b + ssb, TINY)

    def _through(self, r0: Array, ssb0: Array, slope: Array, excess: Array) -> dict[str, Array]:
        return {"a": slope * ssb0 / excess, "b": ssb0 / excess}

    @property
    def crash_ssb_per_recruit(self) -> Array:
        return self.b / self.a


class Ricker(Recruitment):
    r"""Recruits peak at an SSB of 1 / `b` and fall beyond it. `a` is the slope at the origin.

    Notes
    -----
    .. math:: R = a S e^{-b S}

    At an SSB per recruit of :math:`\phi`, recruits settle at :math:`\log(a \phi) / (b \phi)`.

    Examples
    --------
    >>> Ricker(a=10, b=0.01)([100, 300]).round()
    array([368., 149.])
    """

    name = "ricker"
    formula = "a S exp(-b S)"

    @classmethod
    def from_steepness(cls, *, steepness: ArrayLike, r0: ArrayLike, ssb0: ArrayLike) -> Self:
        r"""As for Beverton-Holt, but the dome allows a steepness above 1.

        .. math:: a = (5 h)^{5/4} R_0 / S_0 \qquad b = \tfrac{5}{4} \log(5 h) / S_0

        >>> Ricker.from_steepness(steepness=1.5, r0=1000, ssb0=500)([100, 500]).round()
        array([1500., 1000.])
        """
        h = checked("steepness of the ricker curve", steepness, above=0.2)
        r0, ssb0 = _unfished(h, r0, ssb0)
        return cls(a=(5 * h) ** 1.25 * r0 / ssb0, b=1.25 * np.log(5 * h) / ssb0)

    def _recruits(self, ssb: Array) -> Array:
        return self.a * ssb * np.exp(-self.b * ssb)

    def _replacement_recruits(self, phi: Array) -> Array:
        return np.log(np.maximum(self.a * phi, 1)) / self.b / phi

    def elasticity(self, ssb: Array) -> Array:
        return 1 - self.b * ssb

    def _through(self, r0: Array, ssb0: Array, slope: Array, excess: Array) -> dict[str, Array]:
        return {"a": slope, "b": np.log1p(excess) / ssb0}

    @property
    def peak_ssb_per_recruit(self) -> Array:
        return np.e / self.a


class Segmented(Recruitment):
    r"""The hockey stick: recruits rise with slope `a` up to an SSB of `b`, and then stay level.

    Notes
    -----
    .. math:: R = a \min(S, b)

    At an SSB per recruit of :math:`\phi`, recruits settle at :math:`a b` if :math:`a \phi > 1`.
    Otherwise the stock dies out.

    Examples
    --------
    >>> Segmented(a=10, b=100)([50, 100, 200])
    array([ 500., 1000., 1000.])
    """

    name = "segmented"
    formula = "a min(S, b)"

    def _recruits(self, ssb: Array) -> Array:
        return self.a * np.minimum(ssb, self.b)

    def _replacement_recruits(self, phi: Array) -> Array:
        return np.where(self.a * phi > 1, self.a * self.b, 0)

    def elasticity(self, ssb: Array) -> Array:
        # An equilibrium lies on the level part or at zero, never part way up the shaft.
        return np.where(ssb > self.b / 2, 0.0, 1.0)

    def _through(self, r0: Array, ssb0: Array, slope: Array, excess: Array) -> dict[str, Array]:
        return {"a": slope, "b": r0 / slope}


class Shepherd(Recruitment):
    r"""Ever rising for `c` below 1, Beverton-Holt in shape at 1, and domed above 1.

    Notes
    -----
    .. math:: R = a S / \left(1 + (S / b)^c\right)

    At an SSB per recruit of :math:`\phi`, recruits settle at :math:`b\, (a \phi - 1)^{1/c} / \phi`.

    Examples
    --------
    >>> Shepherd(a=10, b=100, c=2)([100, 300])
    array([500., 300.])
    """

    name = "shepherd"
    formula = "a S / (1 + (S / b)^c)"
    limits: ClassVar = Recruitment.limits | {"c": {"above": 0}}
    c: Array

    def _recruits(self, ssb: Array) -> Array:
        return self.a * ssb / (1 + (ssb / self.b) ** self.c)

    def _replacement_recruits(self, phi: Array) -> Array:
        return self.b * np.maximum(self.a * phi - 1, 0) ** (1 / self.c) / phi

    def elasticity(self, ssb: Array) -> Array:
        crowding = (ssb / self.b) ** self.c
        return 1 - self.c * crowding / (1 + crowding)

    def _through(self, r0: Array, ssb0: Array, slope: Array, excess: Array) -> dict[str, Array]:
        return {"a": slope, "b": ssb0 / excess ** (1 / self.c)}

    @property
    def peak_ssb_per_recruit(self) -> Array:
        domed = self.c > 1
        above_one = np.where(domed, self.c - 1, 1)  # the 1 only avoids dividing by zero
        return np.where(domed, self.c / above_one / self.a, np.inf)


class Cushing(Recruitment):
    r"""A power law, with `b` from 0 up to but not including 1. It never crashes.

    Notes
    -----
    .. math:: R = a S^b

    At an SSB per recruit of :math:`\phi`, recruits settle at :math:`(a \phi^b)^{1 / (1 - b)}`.

    Examples
    --------
    >>> Cushing(a=10, b=0.5)([100, 400])
    array([100., 200.])
    """

    name = "cushing"
    formula = "a S^b"
    limits: ClassVar = {"a": {"above": 0}, "b": {"at_least": 0, "below": 1}}

    def _recruits(self, ssb: Array) -> Array:
        return np.where(ssb > 0, self.a * ssb**self.b, 0)

    def _replacement_recruits(self, phi: Array) -> Array:
        return (self.a * phi**self.b) ** (1 / (1 - self.b))

    def elasticity(self, ssb: Array) -> Array:
        return self.b

    @property
    def crash_ssb_per_recruit(self) -> Array:
        return np.zeros_like(self.a)


CURVES: dict[str, type[Recruitment]] = {
    curve.name: curve for curve in (BevertonHolt, Ricker, Segmented, Shepherd, Cushing)
}


def _unfished(steepness: Array, r0: ArrayLike, ssb0: ArrayLike) -> tuple[Array, Array]:
    """Check R0 and S0, and that they have as many draws as the steepness."""
    r0 = checked("r0", r0, above=0)
    ssb0 = checked("unfished spawning biomass", ssb0, above=0)
    batch_shape(steepness.shape, r0.shape, ssb0.shape)
    return r0, ssb0


def checked_curve(curve: Any) -> Recruitment:
    """`curve` if it is a recruitment curve, or else an error that says how to make one."""
    if isinstance(curve, Recruitment):
        return curve
    found = repr(curve) if isinstance(curve, str | None) else f"a {type(curve).__name__}"
    advice = "Use its .curve." if hasattr(curve, "curve") else "Make one with recruitment_curve."
    raise InputError(f"recruitment must be a recruitment curve, but is {found}. {advice}")


def curve_named(name: str) -> type[Recruitment]:
    """The class of the curve called `name`."""
    if name not in CURVES:
        raise unknown_name("recruitment curve", name, CURVES)
    return CURVES[name]


def recruitment_curve(name: str, stock: AnyStock, **parameters: ArrayLike) -> Recruitment:
    """A curve by name, from `a`, `b` and `c`, or from `steepness` and `r0`.

    Parameters
    ----------
    name
        "beverton-holt", "ricker", "segmented", "shepherd" or "cushing". Only the first two have
        a steepness.
    stock
        Steepness is measured against its unfished spawning biomass.

    Examples
    --------
    >>> from analysis.fishery import Stock
    >>> stock = Stock(ages=[1], natural_mortality=0.2, selectivity=1, stock_weight=2,
    ...               catch_weight=2, maturity=1, plus_group=False)
    >>> recruitment_curve("beverton-holt", stock, steepness=0.6, r0=100)
    BevertonHolt(a=120, b=40)
    """
    curve = curve_named(name)
    if "steepness" not in parameters and "r0" not in parameters:
        return curve(**parameters)
    if not issubclass(curve, BevertonHolt | Ricker):
        raise InputError(f"The {name} curve has no steepness. Give {', '.join(curve.limits)}.")
    if set(parameters) != {"steepness", "r0"}:
        raise InputError(
            f"The {name} curve takes steepness with r0, or a with b, "
            f"but was given {', '.join(parameters)}."
        )
    stock = checked_any_stock(stock)
    r0 = checked("r0", parameters["r0"], above=0)
    batch_shape(stock.shape, r0.shape)  # refuses draws that do not match
    ssb0 = r0 * stock.unfished_ssb_per_recruit
    return curve.from_steepness(steepness=parameters["steepness"], r0=r0, ssb0=ssb0)
