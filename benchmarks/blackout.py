"""A blackout of 8 hours at three by 4000 samples a second, onto a card, in simulated time. Hours may be given.

The shipped firmware runs on the tests' model of the board, against the real recorder. Every sample is checked.
"""

import sys
import tempfile
from pathlib import Path

from long_recording import TANKER
from measuring import judge

from shaftline.ship.file import load_ship

_BEFORE_S, _AFTER_S = 10, 60


def main() -> None:
    from tests.model_link import ModelLink, between, checked_spans

    blackout_s = round(3600 * float(sys.argv[1] if sys.argv[1:] else 8))
    back_s = _BEFORE_S + blackout_s
    with (
        tempfile.TemporaryDirectory() as name,
        ModelLink(Path(name), {"card": True}, rate_hz=4000, bridges=3, is_down=between(_BEFORE_S, back_s)) as link,
    ):
        spans = checked_spans(link.record(Path(name) / "a.shaft", load_ship(TANKER), back_s + _AFTER_S))
    missing = round(4000 * (back_s + _AFTER_S - sum(end_s - start_s for start_s, end_s in spans)))
    judge(f"A blackout of {blackout_s / 3600:.3g} h", f"{missing:,} samples missing", "none", not missing)
    print(f"The backlog took {(link.elapsed_s - back_s) / 3600:.3g} h of simulated time to come.")


if __name__ == "__main__" and sys.platform != "win32":
    main()
