import hashlib
import hmac
import json
import random
import struct
import subprocess
import sys
import zlib
from pathlib import Path

import pytest
from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes
from hypothesis import given
from hypothesis import strategies as st

from shaftline_wire import envelope
from shaftline_wire.packing_numpy import pack, unpack
from tests.model_board import ROOT, environment, micropython

GOLDEN = json.loads((ROOT / "protocol" / "golden-frames.json").read_text())
KEY = hashlib.sha256(GOLDEN["key_file"].encode()).digest()
FRAMES = [bytes.fromhex(entry["frame"]) for entry in GOLDEN["frames"]]
GOLDEN_2 = json.loads((ROOT / "protocol" / "golden-frames-2.json").read_text())
FRAMES_2 = [bytes.fromhex(entry["frame"]) for entry in GOLDEN_2["frames"]]


def derived(label):
    return hmac.digest(KEY, b"shaftline 1 " + label, "sha256")


def cipher(header):
    iv = hashlib.sha256(derived(b"iv")[:16] + header).digest()[:16]
    return Cipher(algorithms.AES(derived(b"cipher")[:16]), modes.CBC(iv))


def with_crc(frame):
    return frame + struct.pack(">I", zlib.crc32(frame))


def opened_by_the_spec(frame):
    assert with_crc(frame[:-4]) == frame
    assert hmac.digest(derived(b"tag"), frame[:-20], "sha256")[:16] == frame[-20:-4]
    return cipher(frame[:26]).decryptor().update(frame[26:-20])


def sealed_by_the_spec(header, body):
    header = header[:4] + struct.pack(">H", 46 + len(body)) + header[6:]
    signed = header + cipher(header).encryptor().update(body)
    return with_crc(signed + hmac.digest(derived(b"tag"), signed, "sha256")[:16])


@pytest.fixture(params=["cpython", "micropython"])
def decode(request):
    def run(frames):
        command = [micropython()] if request.param == "micropython" else [sys.executable, "-P"]
        done = subprocess.run(
            [*command, str(Path(__file__).with_name("codec.py")), KEY.hex()],
            input="".join(frame.hex() + "\n" for frame in frames),
            env=environment(),
            capture_output=True,
            text=True,
            timeout=120,
        )
        assert done.returncode == 0, done.stdout[-500:] + done.stderr
        return [json.loads(line) for line in done.stdout.splitlines()]

    return run


def test_golden_frames_decode_and_encode_again(decode):
    for found, golden in zip(decode(FRAMES), GOLDEN["frames"], strict=True):
        assert found["frame"] == golden["frame"]
        assert golden["header"].items() <= found["header"].items() and golden["body"].items() <= found["body"].items()
    assert envelope.refusal().hex() == GOLDEN["refusal"]


def test_a_receiver_written_from_the_spec_reads_the_golden_frames():
    data, status, poll = map(opened_by_the_spec, FRAMES)
    assert struct.unpack(">2sBBH8s8sI", FRAMES[0][:26]) == (
        b"\xa5\x5c",
        1,
        1,
        110,
        b"node--01",
        b"boot--01",
        25_920_000,
    )
    assert struct.unpack_from(">HBHIBHbII", data) == (2000, 2, 0x66, 332_594, 0, 3912, -61, 1, 2)
    assert struct.unpack_from(">QHBBiB", data, 21) == (30 * 86_400 * 2000, 3, 0, 0, 5_812_501, 2)
    codes = [int.from_bytes(data[at : at + 3], "big", signed=True) for at in range(38, 56, 3)]
    assert codes == [1, -1, 2**23 - 1, -(2**23), 0x123456, -0x123456]
    assert struct.unpack_from(">II", data, 56) == (1024 << 8 | 0x11, 9000 << 8 | 0x24)
    assert struct.unpack_from(">8sIIBIIIQQQHB", status, 21) == (
        b"session1",
        77,
        2,
        1,
        25_919_720,
        25_919_000,
        25_920_001,
        5_183_800_000,
        5_184_000_003,
        5_184_000_090,
        0x2403,
        1,
    )
    assert struct.unpack_from(">8sIBBIIBB", poll) == (b"boot--01", 2, 0, 4, 25_919_990, 25_919_995, 1, 5)


def test_golden_frames_of_version_2_decode_and_encode_again(decode, request):
    """A node packs, and never unpacks."""
    first = "micropython" in request.node.name
    assert decode(FRAMES_2)[first:] == GOLDEN_2["frames"][first:]


def test_a_receiver_written_from_the_spec_reads_those_of_version_2():
    data, status, poll = map(opened_by_the_spec, FRAMES_2)
    assert [frame[2] for frame in FRAMES_2] == [2, 2, 1] and data[32] == 0x80
    # 1000, 1003, 998, 1000: the differences 3, −5 and 2 are 8, 0 and 7 above the least, in four bits each.
    assert data[38:47].hex() == "0003e8" + "fffffb" + "04" + "8070"
    assert struct.unpack_from(">BBIII8sIIIQ", status, 77) == (
        1,
        1,
        495,
        120,
        7_000_000,
        b"boot--00",
        40,
        44,
        900,
        180_000,
    )
    listed = 1, 3, 2, 0, 12, b"node--01", b"boot--00", 44, 900, 8800, 180_000, 2000, 2, 0
    assert struct.unpack_from(">HHBBI8s8sIIQQHBB", status, 119) == listed
    ordered = 0, 25_919_000, 25_920_000, 25_920_001, 1, b"boot--00", 0, 38, 40, 2, b"\x0f\x01"
    assert poll[12] == 2 and struct.unpack_from(">BIIIH8sIIIB2s", poll, 24) == ordered


def test_the_node_packs_as_the_laptop_does_and_nothing_is_lost():
    chance, cases = random.Random(3), []
    for width in range(25):
        for count, channels in ((1, 1), (2, 4), (chance.randrange(3, 97), 4), (384, 1)):
            base = chance.choice([0, 2**23 - 1, 2**24 - 1])
            codes = [base + chance.getrandbits(width) & 0xFFFFFF for _ in range(count * channels)]
            cases.append((count, channels, b"".join(code.to_bytes(3) for code in codes)))
    program = (
        "import sys\nfrom shaftline_wire.messages import pack\nfor line in sys.stdin:\n"
        " n, c, raw = line.split(); out = bytearray(1200)\n"
        " print(out[: pack(bytes.fromhex(raw), int(n), int(c), out)].hex())"
    )
    lines = "".join(f"{count} {channels} {raw.hex()}\n" for count, channels, raw in cases)
    done = subprocess.run(
        [micropython(), "-c", program], input=lines, env=environment(), capture_output=True, text=True
    )
    for (count, channels, raw), by_node in zip(cases, map(bytes.fromhex, done.stdout.split()), strict=True):
        packed = memoryview(bytearray(1200))
        assert packed[: pack(memoryview(raw), count, channels, packed)] == by_node
        assert unpack(memoryview(by_node), count, channels) == (raw, len(by_node))
        assert len(by_node) <= len(raw) + 4 * channels


def test_packed_samples_that_are_cut_short_or_too_wide_are_refused():
    packed = bytearray(200)
    whole = packed[: pack(memoryview(random.Random(4).randbytes(90)), 10, 3, memoryview(packed))]
    for bad in [*(whole[:end] for end in range(len(whole))), whole[:6] + b"\x19" + whole[7:] + bytes(50)]:
        with pytest.raises(envelope.FrameError):
            unpack(memoryview(bad), 10, 3)


def mutated(chance, frame):
    frame = bytearray(frame)
    for _ in range(chance.choice([1, 1, 2, 8])):
        at = chance.randrange(len(frame) + 1)
        frame[at : at + chance.choice([0, 1, 1, 1, 16])] = chance.randbytes(chance.choice([0, 1, 1, 1, 16]))
    return bytes(frame)


def test_no_forgery_is_accepted_even_with_a_good_length_and_crc(decode):
    chance, forgeries = random.Random(1), []
    for frame in FRAMES:
        forgeries += [
            frame[:at] + bytes([frame[at] ^ 1 << bit]) + frame[at + 1 :] for at in range(len(frame)) for bit in range(8)
        ]
        for _ in range(3000):
            forged = mutated(chance, frame[:-4])
            forgeries.append(with_crc(forged[:4] + struct.pack(">H", len(forged) + 4) + forged[6:]))
    forgeries += [chance.randbytes(chance.randrange(1, 1500)) for _ in range(500)]
    forgeries = [frame for frame in forgeries if frame not in FRAMES]
    assert decode(forgeries) == [None] * len(forgeries)


def test_nonsense_under_a_good_seal_crashes_no_decoder(decode):
    chance, frames = random.Random(2), []
    for frame in FRAMES + FRAMES_2:
        for _ in range(750):
            body = mutated(chance, opened_by_the_spec(frame))
            frames.append(sealed_by_the_spec(frame[:26], body[: len(body) // 16 * 16]))
    results = decode(frames)
    assert len(results) == len(frames)
    assert 0 < results.count(None) < len(frames)


@given(st.lists(st.tuples(st.sampled_from(FRAMES), st.binary(max_size=40), st.integers(0, 100))), st.integers(1, 300))
def test_the_serial_stream_finds_every_whole_frame_again(pieces, chunk_bytes):
    stream = b"".join(frame[: min(cut, 60)] + noise + frame for frame, noise, cut in pieces) + bytes(1500)
    splitter = envelope.StreamSplitter()
    found = [
        frame for at in range(0, len(stream), chunk_bytes) for frame in splitter.feed(stream[at : at + chunk_bytes])
    ]
    assert [frame for frame in found if frame] == [frame for frame, _, _ in pieces]


@given(st.binary(max_size=4000))
def test_a_line_survives_whatever_came_before_it(noise):
    splitter = envelope.LineSplitter()
    splitter.feed(noise)
    assert b"\x03" not in envelope.to_line(FRAMES[2])
    assert splitter.feed(envelope.to_line(FRAMES[2]))[-1] == FRAMES[2]


def test_a_later_version_is_told_from_damage():
    with pytest.raises(envelope.VersionError):
        envelope.read_header(with_crc(FRAMES[0][:2] + b"\x03" + FRAMES[0][3:-4]))
