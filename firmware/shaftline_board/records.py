"""Checks the records that DMA stored, and copies them into a frame. Compiled to machine code by viper.

A record is the converter's 18-byte frame (status, four samples, CRC), then 24 two-bit views of the Hall pair.
"""

from array import array

import micropython
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, TypeAlias

    ptr8: TypeAlias = Any
    ptr32: TypeAlias = Any

    def ptr16(buffer: object) -> Any: ...


# Places in the `job` array of `copy_records`: what it is told,
FIRST = const(0)
COUNT = const(1)
RING_RECORDS = const(2)
SAMPLE_BYTES = const(3)
LEVELS = const(4)  # of the Hall pair; kept from call to call
# and what it reports.
EDGES = const(5)
EDGES_LOST = const(6)
EXCITATION_QUARTERS = const(7)  # the sum of (code + 2²³) / 4, which fits 31 bits
FAULT = const(8)
JOB_WORDS = const(9)

FAULT_CRC = const(1)
FAULT_STATUS = const(2)

_MAX_EDGES = const(32)
# The reset flag clear, 24-bit words, and new data on all four channels.
_STATUS_MASK = const(0x070F)
_STATUS_GOOD = const(0x010F)


def _crc_entry(byte: int) -> int:
    crc = byte << 8
    for _ in range(8):
        crc = (crc << 1 ^ (0x1021 if crc & 0x8000 else 0)) & 0xFFFF
    return crc


_CRC_TABLE = array("H", [_crc_entry(byte) for byte in range(256)])


@micropython.viper
def crc16(data: ptr8, length: int, crc: int) -> int:
    """CRC-16/CCITT, from a seed: 0xFFFF for the converter and 0 for a card."""
    table = ptr16(_CRC_TABLE)
    for index in range(length):
        crc = (crc << 8 & 0xFFFF) ^ table[crc >> 8 ^ data[index]]
    return crc


@micropython.viper
def copy_records(ring: ptr8, job: ptr32, samples: ptr8, edges: ptr32) -> int:
    """Return how many records were copied. It stops before a bad one, and when `edges` is full.

    An edge is record << 9 | view << 4 | levels before << 2 | levels after. A chattering switch must not be able
    to cut frames so short that samples are lost: in the first quarter, surplus edges are dropped and flagged.
    """
    table = ptr16(_CRC_TABLE)
    count = job[COUNT]
    sample_bytes = job[SAMPLE_BYTES]
    ring_end = 24 * job[RING_RECORDS]
    at = 24 * job[FIRST]
    levels = job[LEVELS]
    copied = 0
    edge_count = 0
    quarters = 0
    job[FAULT] = 0
    job[EDGES_LOST] = 0
    while copied < count:
        # Not `crc16`: a call from viper costs more than this whole loop.
        crc = 0xFFFF
        index = at
        while index < at + 17:
            crc = (crc << 8 & 0xFFFF) ^ table[crc >> 8 ^ ring[index]]
            index += 1
        if crc:  # a frame followed by its own CRC leaves none
            job[FAULT] = FAULT_CRC
            break
        if (ring[at] << 8 | ring[at + 1]) & _STATUS_MASK != _STATUS_GOOD:
            job[FAULT] = FAULT_STATUS
            break

        now = levels
        found = edge_count
        index = 0
        while index < 6:
            views = ring[at + 18 + index]
            if views != 0x55 * now:
                for place in range(4):
                    seen = views >> 6 - 2 * place & 3
                    if seen != now:
                        if found < _MAX_EDGES:
                            edges[found] = copied << 9 | 4 * index + place << 4 | now << 2 | seen
                        found += 1
                        now = seen
            index += 1
        if found > _MAX_EDGES:
            if 4 * copied >= count and not job[EDGES_LOST]:
                break
            job[EDGES_LOST] = 1
            found = _MAX_EDGES
        levels = now
        edge_count = found

        index = 0
        while index < sample_bytes:
            samples[copied * sample_bytes + index] = ring[at + 3 + index]
            index += 1
        quarters += ((ring[at + 12] ^ 0x80) << 16 | ring[at + 13] << 8 | ring[at + 14]) >> 2
        copied += 1
        at += 24
        if at == ring_end:
            at = 0
    job[LEVELS] = levels
    job[EDGES] = edge_count
    job[EXCITATION_QUARTERS] = quarters
    return copied
