"""`shaftline flash`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from shaftline_node import budget

from ...base import options
from ...base.errors import InputError
from ...report import terminal
from ..remembered import remember_node
from .node_options import NodeNumber

if TYPE_CHECKING:
    from ..flashing.image import Wifi

_ACCESS_POINT_ADDRESS = "192.168.4.1"  # fixed by the radio's driver
_LAPTOP_ADDRESS = "192.168.4.2"  # below those that it leases, for 24 hours, and never renews


def flash(
    key_file: Annotated[Path, typer.Option(metavar="FILE", help="The node's key. Made if absent.")],
    ship: Annotated[
        Path | None, typer.Option("--ship", metavar="SHIP", help="Says how many bridges. Otherwise one.")
    ] = None,
    port: Annotated[
        str | None, typer.Option(metavar="DEVICE", help="COM3 or /dev/ttyACM0. Otherwise it is found.")
    ] = None,
    node_number: NodeNumber = 1,
    rate: Annotated[int, typer.Option(metavar="HZ", help="500, 1000, 2000 or 4000.")] = budget.DEFAULT_SAMPLE_RATE_HZ,
    gain: Annotated[int, typer.Option(metavar="G", help="1 to 128. Full scale is 480/G mV/V.")] = budget.DEFAULT_GAIN,
    join: Annotated[
        str | None,
        typer.Option(metavar="NETWORK", help="Join this Wi-Fi network. Otherwise the node is an access point."),
    ] = None,
    wifi_password_file: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Otherwise one is made beside the key file.")
    ] = None,
    wifi: Annotated[bool, typer.Option("--wifi/--no-wifi", help="Without it, the node records over USB only.")] = True,
    udp_port: Annotated[int, typer.Option(metavar="N", min=1, max=65_535)] = budget.DEFAULT_UDP_PORT,
    logs: Annotated[bool, typer.Option("--log", help="Log to the microSD card from power-on, with no laptop.")] = False,
    erase_data: Annotated[
        bool, typer.Option("--erase-data", help="Throw away what the node's flash holds of an interrupted recording.")
    ] = False,
    force: Annotated[
        bool, typer.Option("--force", help="Flash another kind of board, or over another program.")
    ] = False,
    as_json: options.AsJson = False,
) -> None:
    """Put the firmware, its settings and its key on a Pico 2 W."""
    from shaftline_wire.messages import GAINS, SAMPLE_RATES_HZ

    from ..flashing.board import Board, find_board
    from ..flashing.image import NodeSettings, require_compiler
    from ..flashing.install import check_board, check_undelivered, install
    from ..link.keys import read_key, read_or_make_key

    for option, value, allowed in (("--rate", rate, SAMPLE_RATES_HZ), ("--gain", gain, GAINS)):
        if value not in allowed:
            raise InputError(f"{option} is {value}. Choose one of: {', '.join(map(str, allowed))}.")
    if join is not None and not (wifi and wifi_password_file and 1 <= len(join.encode()) <= 32):
        raise InputError("--join takes a network's name, of up to 32 bytes, and needs --wifi-password-file.")
    bridges = _count_bridges(ship, node_number) if ship else 1
    require_compiler()
    board = Board((port or find_board()).removeprefix("serial://"))
    facts = board.describe()
    check_board(board.port, facts, force=force)
    if facts.fault:
        terminal.tell(f"The board's last firmware noted a fault:\n{facts.fault}")
    kept_kb = 0 if erase_data else -(-facts.undelivered_bytes // 1000)
    if kept_kb:
        check_undelivered(board, facts, read_key(key_file) if key_file.exists() else None)
        terminal.warn([f"The node holds {kept_kb:,} kB of a recording. It is kept; `shaftline download` fetches it."])

    key = read_or_make_key(key_file)
    password_file = wifi_password_file or key_file.with_name(f"{key_file.stem}-wifi.txt")
    network = (
        _network(join, f"shaftline-{facts.node_id[-6:] or node_number}", password_file, udp_port) if wifi else None
    )
    settings = NodeSettings(key, rate, bridges, gain, network, logs, node_number)
    files = install(board, facts, settings, terminal.tell, erases_data=erase_data)

    url = f"serial://{board.port}"
    if network:
        url = f"udp://{'ADDRESS' if join else _ACCESS_POINT_ADDRESS}:{udp_port}"
    if not join:
        remember_node(key_file.parent, url, key_file, node_number)
    result = {
        "port": board.port,
        "node_id": facts.node_id,
        "micropython_version": ".".join(map(str, facts.version)),
        "files_verified": files,
        "bridges": bridges,
        "sample_rate_hz": rate,
        "gain": gain,
        "ride_out_s": budget.ride_out_s(rate, bridges),
        "logs": logs,
        "undelivered_kb": kept_kb,
        "fault": facts.fault or None,
        "wifi_name": network and network.name,
        "wifi_password_file": network and str(password_file),
        "url": None if join else url,
    }
    if as_json:
        terminal.print_json(result)
        return
    terminal.say(f"Flashed and verified: {bridges} × {rate} samples a second, at gain {gain}.")
    terminal.say(
        f"The node rides out {result['ride_out_s']} s without a link, or days with a card. Keep {key_file} safe: "
        "nothing else reads it."
    )
    if logs:
        terminal.say("It logs to its card whenever it has power.")
    if network and join:
        terminal.say(f"It joins {join!r}. The router lists its ADDRESS, as Pico2W; fix that address there.")
    elif network:
        terminal.say(f"Join the Wi-Fi network {network.name}, with the password in {password_file}.")
        terminal.say(f"To record for a day or more, give the laptop the fixed address {_LAPTOP_ADDRESS}.")
    terminal.say(f'Then: shaftline selftest --node {url} --key-file "{key_file}"')
    if network:
        terminal.say(f"Over the cable it is --node serial://{board.port}")


def _count_bridges(ship: Path, node_number: int) -> int:
    from ...ship.file import load_ship
    from ...ship.particulars import Particulars

    return len(Particulars(load_ship(ship)).bridges_of(node_number))


def _network(join: str | None, own_name: str, password_file: Path, udp_port: int) -> "Wifi":
    from ..flashing.image import Wifi
    from ..link.keys import read_or_make_wifi_password, read_wifi_password

    if join:
        return Wifi(join, read_wifi_password(password_file), True, udp_port)
    return Wifi(own_name, read_or_make_wifi_password(password_file), False, udp_port)
