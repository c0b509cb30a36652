"""A simulated slow turn, through the firmware and the recording."""

import sqlite3
from contextlib import closing

import numpy as np
import pytest
from pytest import approx

from shaftline.alignment.gauges.turns import TurnFinder
from shaftline_wire.messages import EDGE_AHEAD, EDGE_ASTERN
from tests.stored import as_format_1

SLOW_RATE = "[simulator]\nsample_rate_hz = 500\nzero_mv_per_v = 0.4\n"


@pytest.fixture
def turned(shaftline, tmp_path):
    def turn(ship, seed=0, duration_s=12):
        path = tmp_path / f"turn-{len(list(tmp_path.glob('*.shaft')))}.shaft"
        options = ("--scenario", "slow-turn", "--duration", duration_s, "--seed", seed)
        shaftline.json("simulate", "--ship", ship, "--out", path, *options)
        return path

    return turn


def test_the_gauges_weigh_a_line_that_is_not_as_drawn(shaftline, turned, vlcc, plain, edited, values):
    built = edited(vlcc, {"= -2.6\n": "= -3.2\n", "= -5.75\n": "= -6.2\n"})
    truth_kn = values(shaftline.json("align", "solve", "--ship", built)["bearings"], "reaction_kn")
    result = shaftline.json("align", "measure", turned(built), "--ship", plain)
    bearings = result["bearings"]
    assert values(bearings, "reaction_kn")[:3] == approx(truth_kn[:3], rel=1e-3)
    assert abs(bearings[0]["calculated_reaction_kn"] - truth_kn[0]) > 15
    assert values(bearings, "offset_mm")[2:] == approx([-3.2, -6.2, -7.15], abs=0.01)
    ahead, astern = result["gauges"][4]["fits"]
    assert abs(ahead["vertical_microstrain"] - astern["vertical_microstrain"]) > 0.5  # the turning gear's push
    (warning,) = result["warnings"]
    assert result["simulated"] and "% off the calculated" in warning


def test_the_repeatability_covers_the_truth_as_often_as_it_claims(shaftline, turned, vlcc, edited, values):
    """The simulator has noise but no other error, so this is the part of the uncertainty that it can test."""
    ship = edited(vlcc, add=SLOW_RATE)
    truth = shaftline.json("align", "solve", "--ship", ship)
    true_knm, true_kn = values(truth["gauges"], "moment_knm"), truth["bearings"][0]["reaction_kn"]
    moments, aft = [], []
    for seed in range(20):
        result = shaftline.json("align", "measure", turned(ship, seed, 10), "--ship", ship)
        gauges, bearing = result["gauges"], result["bearings"][0]
        moments += list((values(gauges, "moment_knm") - true_knm) / values(gauges, "repeatability_knm"))
        aft.append((bearing["reaction_kn"] - true_kn) / bearing["repeatability_kn"])
        assert abs(bearing["reaction_kn"] - true_kn) < min(0.02 * true_kn, bearing["uncertainty_kn"])
    assert np.mean(np.abs(moments) <= 1) >= 0.95 - 3 * 0.022 and np.sum(np.abs(aft) <= 1) >= 16
    assert 1.96 * np.sqrt(np.mean(np.square(moments))) == approx(1, abs=0.22)  # neither too wide nor too narrow


@pytest.mark.parametrize("pickup", ["magnets = 4", "inverted = true", "magnets = 3\ninverted = true\nnode = 2"])
def test_other_pickups_angles_and_wiring(shaftline, turned, vlcc, plain, edited, reference_knm, pickup):
    changes = {"= 12.0 }": "= 12.0, angle_deg = 70 }", 'name = "SG3"\n': 'name = "SG3"\ninverted = true\n'}
    recording = turned(edited(vlcc, changes, f"{SLOW_RATE}[pickup]\n{pickup}"))
    gauges = shaftline.json("align", "measure", recording, "--ship", plain)["gauges"]
    assert {gauge["name"]: gauge["moment_knm"] for gauge in gauges} == approx(reference_knm, abs=0.15)


def test_lost_frames_are_told_and_do_no_harm(shaftline, turned, vlcc, plain, edited, reference_knm):
    recording = turned(edited(vlcc, add=SLOW_RATE), duration_s=30)
    with closing(sqlite3.connect(as_format_1(recording))) as database, database:
        assert database.execute("DELETE FROM frames WHERE first_sample BETWEEN 3000 AND 3150").rowcount
    result = shaftline.json("align", "measure", recording, "--ship", plain)
    assert "samples are missing" in " ".join(result["warnings"])
    assert result["gauges"][0]["moment_knm"] == approx(reference_knm["SG5"], abs=0.5)


def test_recordings_that_cannot_serve_are_refused(shaftline, turned, vlcc, plain, tanker, edited):
    def refusal(recording, ship=plain):
        return shaftline.error("align", "measure", recording, "--ship", ship)

    assert "only a part turn" in refusal(turned(vlcc, duration_s=3))
    assert "is clipped" in refusal(turned(edited(vlcc, add="[simulator]\nzero_mv_per_v = 20\nsample_rate_hz = 500")))
    assert 'measures = "bending"' in refusal(turned(tanker, duration_s=1))
    short = turned(vlcc, duration_s=1)
    assert "unknown gauge 'SG5'" in refusal(short, edited(plain, {"SG5": "A"}))
    assert "no bridge was recorded as 'A'" in refusal(short, edited(vlcc, {"SG5": "A"}))


def test_simulating_needs_channels(shaftline, plain, tmp_path):
    options = ("--scenario", "slow-turn", "--out", tmp_path / "turn.shaft")
    assert "[[channel]] for each gauge" in shaftline.error("simulate", "--ship", plain, *options)


def found_turns(passes_s, magnets=1, gap_s=None):
    """A negative time is a pass astern."""
    finder = TurnFinder(magnets, inverted=False)
    for time_s in passes_s:
        codes = np.array([1, 3, 2, 0]) | EDGE_AHEAD if time_s > 0 else np.array([2, 3, 1, 0]) | EDGE_ASTERN
        finder.add_edges(abs(time_s) + np.array([-0.75, -0.25, 0.25, 0.75]), codes)
    if gap_s:
        finder.add_gap(*gap_s)
    turns, notes = finder.turns()
    return [(turn.start_s, turn.end_s, turn.direction) for turn in turns], " ".join(notes)


def test_only_whole_even_turns_that_were_seen_throughout_count():
    assert found_turns([10, 70, -80, -140]) == ([(10, 70, 1), (80, 140, -1)], "")
    assert found_turns([10, 40, 70, 100, -110, -140, -170, -200], 2)[0] == [(10, 70, 1), (140, 200, -1)]
    assert found_turns([10, 70, 160]) == ([(10, 70, 1)], "1 of 2 turns were left out for their uneven speed.")
    assert found_turns([10, 130, 190], gap_s=(68, 72))[0] == [(130, 190, 1)]
    assert found_turns([10, 70], gap_s=(30, 30.1))[0] == [(10, 70, 1)]
    turns, notes = found_turns([10, 70, 100, 130, 160], 2, gap_s=(38, 42))
    assert not turns and "cannot be told apart" in notes
