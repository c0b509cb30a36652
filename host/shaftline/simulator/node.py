"""The real firmware logic on a simulated board."""

import hashlib
import secrets
from typing import TYPE_CHECKING

from shaftline_node import budget
from shaftline_node.backlog import Backlog
from shaftline_node.keeper import Keeper
from shaftline_node.node import Node
from shaftline_node.ticks import TICKS_MASK
from shaftline_wire.messages import Health

from .sampler import SimulatedSampler

if TYPE_CHECKING:
    from shaftline_node.interfaces import Port, Volume


class SimulatedNode:
    """Its clock starts when a recorder first reaches it, or it logs, so that no scenario plays to an empty house."""

    def __init__(
        self,
        sampler: SimulatedSampler,
        number: int,
        key: bytes,
        port: "Port",
        *,
        flash: "Volume | None" = None,
        card: "Volume | None" = None,
    ) -> None:
        self.sampler = sampler
        self._health = Health(signal_dbm=-55)
        self._started_s: float | None = None
        node_id = hashlib.sha256(b"simulated node %d" % number).digest()[:8]
        backlog = Backlog(budget.backlog_bytes(sampler.settings.sample_rate_hz))
        self.keeper = Keeper(backlog, sampler.settings, secrets.token_bytes(8), flash, card)
        self._node = Node(
            key=key,
            node_id=node_id,
            settings=sampler.settings,
            health=self._health,
            sampler=sampler,
            ports=[port],
            keeper=self.keeper,
        )

    @property
    def has_recorder(self) -> bool:
        return self._node.session.open

    def start(self, now_s: float) -> None:
        self._started_s = now_s

    def step(self, now_s: float) -> None:
        if self._started_s is not None:
            self.sampler.now_s = now_s - self._started_s
        self._health.battery_mv = max(3400, 4150 - int(self.sampler.now_s / 100))
        self._node.step(int(now_s * 1000) & TICKS_MASK)
        if self._started_s is None and (self.has_recorder or self.keeper.logging):
            self.start(now_s)
