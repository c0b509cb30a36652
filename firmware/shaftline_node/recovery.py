"""What to do about a radio link that may be dead. The radio can report a dead link as up."""

NOTHING, REJOIN, RESTART_RADIO = 0, 1, 2

REJOIN_EVERY_S = 15
_FIRST_RESTART_S = 60
_LONGEST_WAIT_S = 600
# Restarting a stalled radio holds the processor for longer than the sample ring lasts.
_LEAST_RIDE_OUT_S = 2 * REJOIN_EVERY_S


class Recovery:
    def __init__(self) -> None:
        self._trouble_s = 0
        self._restart_at_s = _FIRST_RESTART_S

    def is_due(self, has_trouble: bool) -> bool:
        """Call once a second."""
        self._trouble_s = self._trouble_s + 1 if has_trouble else 0
        if not has_trouble:
            self._restart_at_s = _FIRST_RESTART_S
        return has_trouble and not self._trouble_s % REJOIN_EVERY_S

    def remedy(self, is_stalled: bool, ride_out_s: int) -> int:
        """`ride_out_s` is how long the samples are safe for as things are, and 0 if nobody wants them."""
        if is_stalled:
            is_time = ride_out_s < _LEAST_RIDE_OUT_S or self._trouble_s >= _LONGEST_WAIT_S
            return RESTART_RADIO if is_time else NOTHING
        if self._trouble_s < self._restart_at_s:
            return REJOIN
        self._restart_at_s = self._trouble_s + min(self._trouble_s, _LONGEST_WAIT_S)
        return RESTART_RADIO
