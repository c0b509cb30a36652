"""Small files of each format, written by its usual library or after its maker's layout."""

import struct

import numpy as np


def catman_bytes(channels, start_day=0.0):
    def text(content):
        return struct.pack("<h", len(content)) + content

    headers = b"".join(
        struct.pack("<hi", 0, len(values))
        + text(name)
        + text(unit)
        + text(b"")
        + struct.pack("<hhdi", 0, 8, 0, 148)
        + struct.pack("<2d", start_day, step_ms).ljust(148, b"\0")
        + bytes(3 + 2 + 2 + 4)
        for name, unit, step_ms, values in channels
    )
    start = text(b"") * 33 + struct.pack("<hi", len(channels), 0) + bytes(4 * len(channels) + 4) + headers
    samples = b"".join(np.asarray(values, "<f8").tobytes() for *_, values in channels)
    return struct.pack("<hi", 5012, 6 + len(start)) + start + samples


def uff_text(name, unit, values, write="{:20.12E}".format, per_line=4):
    def axis(kind, label, unit):
        return f"{kind:10}    0    0    0 {label:20} {unit:20}"

    cells = [write(value) for value in values]
    lines = [
        *("    -1", "    58", name, "NONE", "14-Mar-25 09:30:00", "NONE", "NONE"),
        "    1         0    0         0 shaft              1   4 NONE               0   0",
        f"{4 if per_line == 4 else 2:10}{len(cells):10}         1  0.00000E+00  5.00000E-03  0.00000E+00",
        *(axis(17, "Time", "s"), axis(1, name, unit), axis(0, "NONE", "NONE"), axis(0, "NONE", "NONE")),
        *("".join(cells[start : start + per_line]) for start in range(0, len(cells), per_line)),
        "    -1\n",
    ]
    return "\n".join(lines)


def lvm_text(segments):
    """Each segment is its X0, its time of day and its rows of torque and speed."""
    text = "LabVIEW Measurement\t\nSeparator\tTab\nDecimal_Separator\t.\nX_Columns\tNo\n***End_of_Header***\t\n"
    for x0_s, time, rows in segments:
        text += (
            f"\t\nChannels\t2\t\t\nDate\t2025/03/14\t2025/03/14\t\nTime\t{time}\t{time}\t\nY_Unit_Label\tkNm\trpm\t\n"
            f"X_Dimension\tTime\tTime\t\nX0\t{x0_s}\t{x0_s}\t\nDelta_X\t0.005\t0.005\t\n***End_of_Header***\t\t\t\n"
            "X_Value\tTorque\tSpeed\tComment\n"
        ) + "".join(f"\t{torque}\t{speed}\n" for _, torque, speed in rows)
    return text


def sentence(body):
    return f"${body}*{np.bitwise_xor.reduce(list(body.encode())):02X}"
