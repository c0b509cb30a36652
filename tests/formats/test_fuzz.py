"""Damaged copies of sound files are read or refused with a message. SHAFTLINE_FUZZ_ROUNDS sets how many."""

import os
import random
import re
from contextlib import suppress

import numpy as np
import pytest

from shaftline import InputError
from shaftline.base.progress import unwatched
from shaftline.formats.opening import open_table
from shaftline.formats.table import Reading
from shaftline.formats.text import blocks as text_blocks
from shaftline.ship.file import load_ship
from tests.formats.building import catman_bytes, lvm_text, sentence, uff_text

ROUNDS = int(os.environ.get("SHAFTLINE_FUZZ_ROUNDS", 60))
ROWS = [(f"{row / 200:.3f}", f"{500 + 90 * np.sin(row):.2f}", "80.5") for row in range(50)]
PIECES = [
    *(b'"', b",", b";", b"\t", b"\n", b"\r", b" ", b"\0", b"#", b"-", b".", b":", b"e", b"[", b"=", b"\xff\xfe", b"$"),
    *(b"1e999", b"nan", b"-1", b"0", b"9" * 25, b"\xff\xff\xff\x7f", "٣²".encode(), b"99:99", b"2025-13-45", b"\n\n"),
]


def lines(pattern, rows=ROWS):
    return "".join(
        pattern.format(*row, n=place, tenth=place % 10, whole=place // 10) + "\n" for place, row in enumerate(rows)
    )


SOUND = {
    "csv": "Trial 3\nRate,200\nTime [s],Shaft,Torque [kNm],Speed [rpm]\n" + lines("{0},PORT,{1},{2}"),
    "stamps": "Date;Time;Torque;Speed\n;;kNm;rpm\n" + lines("14.03.2025;09:30:{n:02}:{n};{1};{2}"),
    "aligned": "# trial\n  Time   Torque [kNm]\n" + lines("202503140930{n:02}   {1}"),
    "in rows": "".join(",".join(cells) + "\n" for cells in zip(["t [s]", "q [kNm]", "n"], *ROWS, strict=True)),
    "lvm": lvm_text([(0, "09:30:00", ROWS[:9]), (1, "09:30:01", ROWS[9:20])]),
    "catman": catman_bytes([(b"Zeit", b"s", 5, np.arange(9) / 200), (b"Md", b"kNm", 5, np.arange(9.0))], 45_730.4),
    "catman text": "HBM_CATMAN_DATAFILE_40\n\nSEPARATOR: 9\nMAXLINES: 9\n\nTime\tMd\ns\tkNm\nT0 =14.03.2025 09:30:00\n"
    "dt =5 ms\tdt =5 ms\n\n" + lines("{0}\t{1}", ROWS[:9]),
    "campbell": '"TOA5"\n"TIMESTAMP","Q"\n"TS","kNm"\n"","Smp"\n' + lines('"2025-03-14 09:30:{n:02}",{1}', ROWS[:9]),
    "yokogawa": '"Header Size",7\n"TraceName","CH1","CH2"\n"VUnit","V","V"\n"HResolution",5E-3,5E-3\n"HOffset",0,0\n'
    '"HUnit","s","s"\n"Date","2025/03/14"\n"Time","09:30:00"\n\n' + lines(",{1},{2}", ROWS[:9]),
    "kyowa": '"ID No.","EDX"\n"Sampling Frequency(Hz)",200\n"CH Name","a","b"\n"CH No","CH1","CH2"\n"Unit","ue","rpm"\n'
    + lines("{0},{1},{2}", ROWS[:9]),
    "hioki": '"File name","A.CSV"\n"Title comment",""\n"Comment","a","b"\n"Time","CH1[V]","CH2[V]"\n'
    + lines("{0},{1},{2}", ROWS[:9]),
    "graphtec": "Vendor,GRAPHTEC Corporation\nCH1,a,DC,10V\nData\nNumber,Date&Time,ms,CH1\nNO.,Time,ms,V\n"
    + lines("{n},2025/03/14 09:30:0{whole},{tenth}00,+ {1}", ROWS[:12]),
    "uff": uff_text("Torque", "kNm", np.arange(9.0)) * 2,
    "nmea": "".join(
        f"{prefix}{sentence(body)}\n"
        for prefix in ("", "14/03/2025 09:30:01 ", "\\c:1741944602*00\\", "2025-03-14T09:30:03Z ")
        for body in ("GPZDA,093000.00,14,03,2025,00,00", "GPGGA,093001,,,,,1,,,,,,,,", "VDVBW,12.4,0.1,A,12.6,0.1,A")
    )
    + "$GPRMC,093004,A,,,,,9.1,215,140325,,\n$GPHDT,218,T\n$GPZDA,093005,14,03,2025,,\n$VDVBW,,,V,1,0,A\n",
}  # fmt: skip


def damaged(content, chance):
    for _ in range(chance.randint(1, 4)):
        # Most of a reader's decisions are made near the top.
        start = int(len(content) * chance.random() ** 2)
        end = start + chance.choice([0, 1, 1, 2, 8, 40])
        parts = content.splitlines(keepends=True) or [b""]
        content = chance.choice(
            [
                content[:start] + chance.choice(PIECES) + content[end:],
                content[:start] + chance.choice(PIECES) + content[end:],
                content[:start] + chance.randbytes(end - start) + content[end:],
                content[:start] + content[end:],
                content[:start] + chance.choice(parts) + content[start:],
                content[:start] + re.sub(rb"[\w.]+", lambda _: chance.choice(PIECES), content[start:], count=1),
                b"".join(part for part in parts if chance.random() > 0.1),
                content[: len(content) - start],
            ]
        )
    return content


def read_all(path, reading):
    table = open_table(path, reading)
    numeric = [index for index, column in enumerate(table.columns) if column.is_numeric]
    blocks = list(table.read(numeric, unwatched)) if numeric else []
    assert all(len(values) == len(rows.lines) for rows in blocks for values in rows.values)
    return sum(len(rows.lines) for rows in blocks)


@pytest.mark.parametrize("kind", SOUND)
def test_a_damaged_table_gives_no_traceback(kind, tmp_path, monkeypatch):
    monkeypatch.setattr(text_blocks, "BLOCK_BYTES", 700)
    content = SOUND[kind].encode() if isinstance(SOUND[kind], str) else SOUND[kind]
    path, chance = tmp_path / "damaged.dat", random.Random(kind)
    path.write_bytes(content)
    assert read_all(path, Reading()) > 3
    for _ in range(ROUNDS):
        path.write_bytes(damaged(content, chance))
        where = chance.choice([(), (), (), (), ("2=PORT",), ("line=7-30",)])
        with suppress(InputError):
            read_all(path, Reading(where=where))


def test_a_damaged_ship_file_gives_no_traceback(tanker, tmp_path):
    path, chance = tmp_path / "damaged.toml", random.Random(1)
    for _ in range(ROUNDS):
        path.write_bytes(damaged(tanker.read_bytes(), chance))
        with suppress(InputError):
            load_ship(path)
