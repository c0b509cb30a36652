"""How a turn is shared among the gaps between its marks, which seldom lie evenly."""

import numpy as np

from ...base.arrays import Floats, true_runs

MOST_UNEVEN_MARKS = 360  # more are an encoder's, and even
_MOST_TURNS = 200
_LEAST_UNEVENNESS = 0.01


def learn_spacing(edges_s: Floats, per_turn: int, step_s: float) -> Floats | None:
    """Each gap against an even one, in order from any mark. None without three turns that repeat themselves."""
    gaps_s = np.diff(edges_s)
    if not 1 < per_turn <= MOST_UNEVEN_MARKS or len(gaps_s) < 3 * per_turn:
        return None
    repeats = np.abs(gaps_s[per_turn:] - gaps_s[:-per_turn]) <= 0.2 * gaps_s[per_turn:] + 1.1 * step_s
    starts, ends = true_runs(repeats)
    if not len(starts) or (ends - starts).max() < 2 * per_turn:
        return None
    longest = np.argmax(ends - starts)
    turns = min(_MOST_TURNS, (ends - starts)[longest] // per_turn)
    # Each gap is held against the turn that it lies in the middle of, so that acceleration cancels.
    own = starts[longest] + per_turn // 2 + np.arange(turns * per_turn)
    turns_s = edges_s[own - per_turn // 2 + per_turn] - edges_s[own - per_turn // 2]
    shares = (per_turn * gaps_s[own] / turns_s).reshape(turns, per_turn)
    spacing: Floats = shares.mean(axis=0) / shares.mean()
    doubt = 4 * float(shares.std(axis=0, ddof=1).mean()) / turns**0.5
    return spacing if np.abs(spacing - 1).max() > max(_LEAST_UNEVENNESS, doubt) else np.ones(per_turn)


def aligned(spacing: Floats, gaps_s: Floats) -> Floats:
    """The spacing from the mark, and in the direction, that explains these gaps best."""
    count = len(spacing)
    gaps_s = gaps_s[: 2 * count + 4]
    if len(gaps_s) < 2 or np.ptp(spacing) == 0:
        return spacing
    places = (np.arange(count)[:, None] + np.arange(max(count, len(gaps_s)))) % count
    ways = np.concatenate((spacing[places], spacing[::-1][places]))
    jumps = np.abs(np.diff(np.log(gaps_s / ways[:, : len(gaps_s)])))
    # The nearest gaps count most: a fault further on shifts the marks beyond it.
    costs = np.minimum(jumps, 0.3) @ np.linspace(2, 0, len(gaps_s))[:-1]
    best: Floats = ways[np.argmin(costs), :count]
    return best
