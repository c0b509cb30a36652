import numpy as np
import pytest

from shaftline.formats.opening import open_table


def imc_bytes(counts):
    """One channel of two-byte counts, at a tenth of a kN·m each from 5, in FAMOS format 2."""
    samples = counts.astype("<i2").tobytes()
    keys = [
        (b"CG,1", b"1,1,1"),
        (b"CD,2", b"5.0E-03,1,1,s,0,0,0,0.0,1"),
        (b"NT,1", b"14,3,2025,9,30,0.0"),
        (b"CC,1", b"1,1"),
        (b"CP,1", b"1,2,4,16,0,0,1,0"),
        (b"CR,1", b"1,0.1,5.0,1,3,kNm"),
        (b"CN,1", b"0,0,0,6,Torque,0,"),
        (b"Cb,1", b"1,0,1,1,0,%d,0,%d,1,0.0,0.0," % (len(samples), len(samples))),
        (b"CS,1", b"1," + samples),
    ]
    return b"|CF,2,1,1;|CK,1,3,1,1;" + b"".join(b"|%s,%d,%s;" % (key, len(body), body) for key, body in keys)


def test_counts_are_scaled_and_dated(shaftline, saved):
    path = saved(imc_bytes(np.arange(-100, 100)))
    (channel,) = shaftline.json("info", path)["channels"]
    assert (channel["name"], channel["unit"], channel["samples"], channel["sample_rate_hz"]) == (
        "Torque",
        "kNm",
        200,
        200,
    )
    assert (channel["min"], channel["max"]) == pytest.approx((-5, 14.9))
    assert np.datetime64(int(open_table(path).zero_utc_s), "s") == np.datetime64("2025-03-14T09:30")


def test_a_cut_off_file_is_refused(shaftline, saved):
    assert "imc file" in shaftline.error("info", saved(imc_bytes(np.arange(200))[:-50]))


def test_a_real_file(shaftline, measured):
    (channel,) = shaftline.json("info", measured / "imc.raw")["channels"]
    assert (channel["unit"], channel["samples"], channel["sample_rate_hz"]) == ("G", 6000, 200)
    assert (channel["min"], channel["max"]) == pytest.approx((-0.0823126, 0.0776259), abs=1e-7)
