"""Reads frames in hexadecimal, and prints what this interpreter's codec makes of each. Runs on both."""

import binascii
import json
import sys

from shaftline_wire import envelope, messages
from shaftline_wire.seal import Seal

_BODIES = {envelope.DATA: messages.Data, envelope.STATUS: messages.Status, envelope.POLL: messages.Poll}


def plain(value):
    if isinstance(value, (bytes, memoryview)):
        return binascii.hexlify(value).decode()
    if hasattr(value, "__dict__"):
        return {name: plain(field) for name, field in value.__dict__.items()}
    return value


def decode(seal, frame):
    """The frame's fields, and the frame made again from them; or None if it is refused."""
    try:
        header = envelope.read_header(frame)
        if header.kind not in _BODIES:
            return None
        body = _BODIES[header.kind].read(seal.open(frame))
    except envelope.FrameError:
        return None
    buffer = memoryview(bytearray(envelope.MAX_FRAME_BYTES))
    again = seal.close(buffer, header, body.write(buffer[envelope.HEADER_BYTES :]))
    return {"header": plain(header), "body": plain(body), "frame": plain(again)}


if __name__ == "__main__":
    seal = Seal(binascii.unhexlify(sys.argv[1]))
    for line in sys.stdin:
        print(json.dumps(decode(seal, binascii.unhexlify(line.strip()))))
