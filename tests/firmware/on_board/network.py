"""A radio as awkward as the real driver: it hides its errors, and when stalled each command blocks for a second."""

import world

_START_US = 900_000  # loading the chip's firmware
_LEASE_US = int(world.script.get("lease_s", 86_400) * 1e6)
_WITHOUT_LEASE_US = 60_000_000


class Radio:
    def __init__(self):
        self.is_powered = self.is_up = self.is_stalled = False
        self._failing_starts = world.script.get("failing_starts", 0)
        self._is_access_point = False
        world.listeners.append(self)

    def mishap(self, action, amount):
        self.is_stalled = self.is_stalled or action == "stall_radio"

    def catch_up(self):
        pass

    def command(self, count=1):
        if self.is_stalled:
            world.advance(count * 1_000_000)

    def start(self, is_access_point):
        self.command(8)
        if not self.is_powered:
            world.advance(_START_US)
            self._failing_starts -= 1
            self.is_powered = self._failing_starts < 0
        self._is_access_point = is_access_point
        self.is_up = self.is_powered and is_access_point
        world.log("radio on" if self.is_powered else "radio failed")

    @property
    def carries(self):
        """The access point ignores a laptop's renewal, so the laptop is without an address when its lease ends."""
        has_lapsed = world.now_us > _LEASE_US and world.now_us % _LEASE_US < _WITHOUT_LEASE_US
        return self.is_up and not self.is_stalled and not (self._is_access_point and has_lapsed)


radio = Radio()


class WLAN:
    IF_STA, IF_AP, PM_NONE, SEC_WPA_WPA2 = 0, 1, 0x10, 0x400006

    def __init__(self, interface):
        self._interface, self._active, self._secured = interface, False, False

    def active(self, state=None):
        """It repeats what it was told, whatever came of that. `False` leaves the chip powered."""
        if state:
            assert self._secured or self._interface == self.IF_STA, "an open access point"
            radio.start(self._interface == self.IF_AP)
        elif state is not None:
            radio.command(8)
            radio.is_up = False
        self._active = self._active if state is None else state
        return self._active

    def deinit(self):
        radio.command(4)
        world.advance(100_000)
        radio.is_powered = radio.is_up = radio.is_stalled = self._secured = False
        world.log("radio off")

    def config(self, asked=None, *, pm=None, ssid=None, key=None, security=None):
        if asked:
            radio.command()
        if pm is not None:
            assert radio.is_powered
            radio.command(6)
            world.log("power saving off")
        if ssid:
            self._secured = bool(len(key) >= 8 and security)
            if self._active:
                self.active(True)

    def connect(self, ssid, key):
        radio.command(11)
        if not radio.is_powered:
            raise OSError(1)
        radio.is_up = True
        world.log("join", ssid)

    def disconnect(self):
        radio.command()

    def status(self, what=None):
        if what is None:
            return 3 if radio.is_up else 0
        assert self._interface == self.IF_STA and what == "rssi"
        radio.command()
        return -61
