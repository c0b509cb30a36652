"""Where a node is: udp://HOST:PORT or serial://DEVICE."""

import re
from dataclasses import dataclass
from urllib.parse import urlsplit

from ...base.errors import InputError


@dataclass(frozen=True)
class UdpAddress:
    host: str
    port: int

    def __str__(self) -> str:
        return f"udp://{self.host}:{self.port}"


@dataclass(frozen=True)
class SerialAddress:
    device: str

    def __str__(self) -> str:
        return f"serial://{self.device}"


Address = UdpAddress | SerialAddress


def parse_address(url: str) -> Address:
    if match := re.fullmatch(r"serial:(?://)?(.+)|(COM\d+|/dev/.+)", url, re.IGNORECASE):
        return SerialAddress(match[1] or match[2])
    try:
        parts = urlsplit(url)
        if parts.scheme == "udp" and parts.hostname and parts.port is not None and parts.path in ("", "/"):
            return UdpAddress(parts.hostname, parts.port)
    except ValueError:
        pass
    raise InputError(f"{url!r} is not a node's address. Write udp://HOST:PORT, serial://COM3 or serial:///dev/ttyACM0.")
