"""What to do about a radio link that may be dead. The radio can report a dead link as up."""

NOTHING, REJOIN, RESTART_RADIO = 0, 1, 2

_REJOIN_EVERY_S = 15
_FIRST_RESTART_S = 60
_LONGEST_WAIT_S = 600


class Recovery:
    def __init__(self) -> None:
        self._trouble_s = 0
        self._restart_at_s = _FIRST_RESTART_S
        self._ride_out_s = 0

    def is_due(self, has_trouble: bool, ride_out_s: int) -> bool:
        """Call once a second. `ride_out_s` is how long the samples are safe for, and 0 if nobody wants them."""
        has_run_out, self._ride_out_s = self._ride_out_s > 0 and not ride_out_s, ride_out_s
        self._trouble_s = self._trouble_s + 1 if has_trouble else 0
        if not has_trouble:
            self._restart_at_s = _FIRST_RESTART_S
        return has_trouble and (has_run_out or not self._trouble_s % _REJOIN_EVERY_S)

    def remedy(self, is_stalled: bool, is_busy: bool) -> int:
        """Restarting a radio that is stalled, or on a busy node, costs samples: it waits until they are lost anyway."""
        can_wait = self._ride_out_s > 0 and self._trouble_s < _LONGEST_WAIT_S
        if is_stalled:
            return NOTHING if can_wait else RESTART_RADIO
        if self._trouble_s < self._restart_at_s or (is_busy and can_wait):
            return REJOIN
        self._restart_at_s = self._trouble_s + min(self._trouble_s, _LONGEST_WAIT_S)
        return RESTART_RADIO
