"""UR M52 and Korean Register's annex 5-12."""

import pytest
from pytest import approx

KR = {"[ship]": '[ship]\nrules = "kr"'}
AFT = 'length_mm = 1900\nmaterial = "white-metal"'


@pytest.fixture
def ship(vlcc, written):
    def changed(changes, base=vlcc):
        text = base.read_text(encoding="utf-8")
        for old, new in changes.items():
            assert old in text
            text = text.replace(old, new, 1)
        return written(text, "ship.toml")

    return changed


def named(result, start):
    return [check for check in result["checks"] if check["name"].startswith(start)]


@pytest.mark.parametrize(
    ("mass_kg", "aft", "diameters", "passes"),
    [
        (74_958, "length_mm = 902", 2.0, False),  # 1.1 diameters, and over 0.8 MPa
        (15_000, "length_mm = 902", 1.5, False),
        (30_000, "length_mm = 1300", 1.5, True),
        (74_958, "length_mm = 1300\nmax_pressure_mpa = 2", 2.0, False),  # the maker's pressure is not the rule's
        (30_000, 'length_mm = 1900\nlubricant = "grease"', 4.0, False),
        (30_000, 'length_mm = 3280\nmaterial = "synthetic"\nlubricant = "water"', 4.0, True),
    ],
)
def test_the_aft_bearings_length(shaftline, ship, mass_kg, aft, diameters, passes):
    result = shaftline.json("align", "solve", "--ship", ship({AFT: aft, "74958": str(mass_kg)}))
    (check,) = named(result, "length of")
    assert (check["limit"], check["passes"]) == (approx(820 * diameters), passes)
    assert check["clause"].startswith("UR M52") and (passes or not result["passes"])


def test_a_synthetic_bearing_is_not_taken_to_run_in_oil(shaftline, ship):
    result = shaftline.json("align", "solve", "--ship", ship({AFT: 'length_mm = 1900\nmaterial = "synthetic"'}))
    assert not named(result, "length of") and "give line.bearing[1].lubricant" in " ".join(result["not_assessed"])


def test_a_jacked_load_a_third_short(shaftline, ship, vlcc, examples):
    def jacked(path, factor):
        arguments = examples / "vlcc-jack.csv", "--ship", path, "--condition", "dock", "--factor", factor
        return shaftline.json("align", "jack", *arguments)

    true = shaftline.json("align", "solve", "--ship", vlcc)["bearings"][2]["jack_factor"]
    short = jacked(ship(KR), 0.68 * true)
    (check,) = named(short, "departure")
    assert (check["value"], check["limit"], short["passes"]) == (approx(32, abs=0.5), 20, False)
    assert short["simulated"] and "forward stern tube, engine 1, engine 2" in " ".join(short["not_assessed"])
    assert jacked(ship(KR), 0.85 * true)["passes"]
    assert not jacked(ship({"[line]": "[line]\nreaction_tolerance_percent = 10"}), 0.85 * true)["passes"]
    assert "-32 % off the calculated" in " ".join(jacked(vlcc, 0.68 * true)["warnings"])


def test_gauged_loads_and_assumed_offsets(shaftline, ship, plain, moments_of):
    moments = moments_of(ship({"offset_mm = -2.6": "offset_mm = -2.9"}, plain))
    arguments = "align", "measure", "--ship", ship(KR, plain), "--moments", moments
    result = shaftline.json(*arguments)
    found = result["bearings"][2]
    (check,) = named(result, "departure from the calculated load on intermediate")
    assert check["value"] == approx(100 * (1 - found["reaction_kn"] / 173.47), abs=0.01) and not check["passes"]
    assert [bearing["offset_assumed"] for bearing in result["bearings"]] == [True, True, False, False, False]
    told = shaftline(*arguments).out
    assert "0.000 ± 0.000" not in told and told.count("assumed") == 3


def test_gap_and_sag(shaftline, ship, vlcc):
    wanted = shaftline.json("align", "solve", "--ship", vlcc)["couplings"][1]
    read = (
        f'"engine", measured_gap_mm = {wanted["gap_mm"] + 0.09}, measured_sag_mm = {wanted["sag_mm"] - 0.11}, position'
    )
    result = shaftline.json("align", "solve", "--ship", ship(KR | {'"engine", position': read}))
    assert [check["passes"] for check in named(result, "error of")] == [True, False] and not result["passes"]
    assert sum("at propeller shaft" in note for note in result["not_assessed"]) == 2


def test_a_fifth_is_kept_back_where_the_hull_is_taken_as_rigid(shaftline, ship, plain):
    limited = {"position_m = 15.0,": "position_m = 15.0, max_reaction_kn = 200,"}
    assert not named(shaftline.json("align", "solve", "--ship", ship(limited, plain)), "load on")
    (check,) = named(shaftline.json("align", "solve", "--ship", ship(KR | limited, plain)), "load on")
    assert (check["value"], check["limit"], check["passes"]) == (approx(173.47, abs=0.01), 160, False)
