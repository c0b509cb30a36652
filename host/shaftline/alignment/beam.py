"""The one beam model: shear, moment, slope and deflection, integrated forward from the aft end.

Statics gives shear and moment exactly. Gauss's rule then integrates M/EI, exactly on a parallel section, so the
answer does not depend on the stations, and a very short section does no harm.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Floats, Integers
from .model import Loading, Segments

_DRAWN_STATIONS = 241
_TAPER_PIECES = 16
_DECIMALS_OF_M = 9
_nodes, _weights = np.polynomial.legendre.leggauss(4)
_GAUSS_SHARES, _GAUSS_WEIGHTS = (_nodes + 1) / 2, _weights / 2


def second_moment_m4(outer_m: Floats, inner_m: Floats) -> Floats:
    """I = π·(D⁴ − d⁴)/64."""
    return np.pi / 64 * (outer_m**4 - inner_m**4)


def shear_coefficient(bore_ratio: Floats, poisson_ratio: float) -> Floats:
    """κ of a hollow circle. Source: Cowper (1966)."""
    square = (1 + bore_ratio**2) ** 2
    below = (7 + 6 * poisson_ratio) * square + (20 + 12 * poisson_ratio) * bore_ratio**2
    return 6 * (1 + poisson_ratio) * square / below


@dataclass(frozen=True)
class Curves:
    """One row a station. Shear is the net upward force aft of the place. Both it and moment can jump at a station."""

    shear_kn: Floats  # just forward of the station
    moment_knm: Floats
    aft_shear_kn: Floats  # just aft of it
    aft_moment_knm: Floats
    slope_mrad: Floats  # of the cross-section; positive rises going forward
    deflection_mm: Floats

    def plus(self, cases: "Curves", amounts: Floats) -> "Curves":
        """`cases` has one column for each amount."""
        return Curves(*(getattr(self, f.name) + getattr(cases, f.name) @ amounts for f in fields(self)))


class Beam:
    def __init__(self, segments: Segments, places_m: Iterable[float], span_m: tuple[float, float] | None = None):
        """Loads and supports may stand only at `places_m`. `span_m` cuts a piece out of the line."""
        ends_m = segments.ends_m
        from_m, to_m = np.round(span_m or (0.0, ends_m[-1]), _DECIMALS_OF_M)
        tapered = np.flatnonzero(np.ptp(segments.outer_m, axis=1) + np.ptp(segments.inner_m, axis=1))
        wanted_m = (
            ends_m,
            np.fromiter(places_m, float),
            np.linspace(from_m, to_m, _DRAWN_STATIONS),
            np.linspace(ends_m[tapered], ends_m[tapered + 1], _TAPER_PIECES + 1).ravel(),
        )
        self.x_m: Floats = np.unique(np.clip(np.round(np.concatenate(wanted_m), _DECIMALS_OF_M), from_m, to_m))
        self._segments = segments
        self._lengths_m = np.diff(self.x_m)
        middles_m = self.x_m[:-1] + self._lengths_m / 2
        self._segment = np.clip(np.searchsorted(ends_m, middles_m) - 1, 0, len(ends_m) - 2)
        # One row for each piece between two stations, and a column for each of its ends.
        self.outer_m, self.inner_m = self._at_piece_ends(segments.outer_m), self._at_piece_ends(segments.inner_m)
        self.youngs_modulus_kpa: Floats = segments.youngs_modulus_kpa[self._segment]

        outer_m, inner_m = (d[:, :1] + np.diff(d) * _GAUSS_SHARES for d in (self.outer_m, self.inner_m))
        modulus_kpa = self.youngs_modulus_kpa[:, None]
        steps_m = self._lengths_m[:, None] * _GAUSS_WEIGHTS
        self._bending = steps_m / (modulus_kpa * second_moment_m4(outer_m, inner_m))
        self._shearing = np.zeros_like(steps_m)
        if (ratio := segments.poisson_ratio) is not None:
            area_m2 = shear_coefficient(inner_m / outer_m, ratio) * np.pi / 4 * (outer_m**2 - inner_m**2)
            self._shearing = steps_m / (area_m2 * modulus_kpa / (2 + 2 * ratio))

    def stations(self, positions_m: ArrayLike) -> Integers:
        found = np.searchsorted((self.x_m[:-1] + self.x_m[1:]) / 2, np.asarray(positions_m, float))
        return np.asarray(found, np.int64)

    def pieces_at(self, positions_m: ArrayLike) -> tuple[Integers, Integers]:
        """Where to look in `outer_m` and its like for the shaft just forward of each position."""
        stations = self.stations(positions_m)
        pieces = np.minimum(stations, len(self._lengths_m) - 1)
        return pieces, stations - pieces

    @property
    def section_modulus_m3(self) -> Floats:
        return 2 * second_moment_m4(self.outer_m, self.inner_m) / self.outer_m

    def under(self, loading: Loading) -> Curves:
        """With no supports, and with the aft end level at zero."""
        forces_kn, moments_knm = np.zeros((2, len(self.x_m), 1))
        stations = self.stations([point.position_m for point in loading.points])
        np.add.at(forces_kn[:, 0], stations, [point.force_kn for point in loading.points])
        np.add.at(moments_knm[:, 0], stations, [point.moment_knm for point in loading.points])
        curves = self._integrate(forces_kn, moments_knm, self._spread_load(loading))
        return Curves(*(getattr(curves, field.name)[:, 0] for field in fields(Curves)))

    def under_unit_forces(self, positions_m: Sequence[float] | Floats) -> Curves:
        """As `under`, with a column for 1 kN upward at each position."""
        forces_kn = np.zeros((len(self.x_m), len(positions_m)))
        forces_kn[self.stations(positions_m), np.arange(len(positions_m))] = 1.0
        return self._integrate(forces_kn, np.zeros_like(forces_kn), self._spread_load(Loading()))

    def _at_piece_ends(self, values: Floats) -> Floats:
        ends_m, segment = self._segments.ends_m, self._segment
        places_m = np.column_stack((self.x_m[:-1], self.x_m[1:]))
        shares = (places_m - ends_m[segment, None]) / np.diff(ends_m)[segment, None]
        at_ends: Floats = values[segment, :1] + np.diff(values)[segment] * shares
        return at_ends

    def _spread_load(self, loading: Loading) -> Floats:
        """Upward kN/m along each piece, as coefficients of 1, t and t², with t from 0 to 1."""
        if not loading.shaft_weight:
            return np.zeros((len(self._lengths_m), 3))

        def circle_m2(diameters_m: Floats) -> Floats:
            aft_m, growth_m = diameters_m[:, 0], diameters_m[:, 1] - diameters_m[:, 0]
            return np.pi / 4 * np.column_stack((aft_m**2, 2 * aft_m * growth_m, growth_m**2))

        segments, which = self._segments, self._segment[:, None]
        lift = segments.oil_lift_kn_per_m3[which] + loading.immersion * segments.sea_lift_kn_per_m3[which]
        outer_m2, bore_m2 = circle_m2(self.outer_m), circle_m2(self.inner_m)
        return lift * outer_m2 - segments.weight_kn_per_m3[which] * (outer_m2 - bore_m2)

    def _integrate(self, forces_kn: Floats, moments_knm: Floats, spread: Floats) -> Curves:
        def running(steps: Floats) -> Floats:
            return np.concatenate((np.zeros((1, steps.shape[1])), np.cumsum(steps, axis=0)))

        lengths_m = self._lengths_m[:, None]
        shares, powers = np.append(_GAUSS_SHARES, 1.0), np.arange(1, 4)[:, None]
        own_shear = lengths_m * (spread @ (shares**powers / powers))
        own_moment = lengths_m**2 * (spread @ (shares ** (powers + 1) / (powers * (powers + 1))))
        shear = np.cumsum(forces_kn, axis=0) + running(own_shear[:, -1:])
        moment = np.cumsum(moments_knm, axis=0) + running(shear[:-1] * lengths_m + own_moment[:, -1:])

        # Axes: piece, Gauss point, case.
        reaches_m = (lengths_m * _GAUSS_SHARES)[:, :, None]
        inner_shear = shear[:-1, None] + own_shear[:, :-1, None]
        inner_moment = moment[:-1, None] + shear[:-1, None] * reaches_m + own_moment[:, :-1, None]
        turns_rad = inner_moment * self._bending[:, :, None]
        slope_rad = running(turns_rad.sum(axis=1))
        rises_m = turns_rad * (lengths_m[:, None] - reaches_m) - inner_shear * self._shearing[:, :, None]
        deflection_m = running(slope_rad[:-1] * lengths_m + rises_m.sum(axis=1))
        return Curves(shear, moment, shear - forces_kn, moment - moments_knm, 1e3 * slope_rad, 1e3 * deflection_m)
