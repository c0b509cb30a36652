"""The three reports, drawn by a browser with no network."""

import numpy as np
import pytest

MARKUP = "<b onmouseover=x>&"


def drawn(open_page, path):
    with open_page(path) as page:
        assert page.locator("b").count() == 0
        return (
            page.inner_text("body"),
            page.locator(".plot .cartesianlayer").count(),
            page.locator(".legendtext").all_text_contents(),
        )


def test_blade_report(shaftline, skewed, edited, table, tmp_path, open_page):
    corners = "{mean_mpa=0, amplitude_mpa=35}, {mean_mpa=90, amplitude_mpa=9}"
    line = f"[[blade.line]]\nname = '{MARKUP}'\npoints = [{corners}]"
    fleet = table({"revolutions": [7e8, 8e8, 9e8]}, "fleet.csv")
    history = table({"time_s": np.arange(500) / 50, "blade_mpa": 50 + 20 * np.sin(np.arange(500) / 4)})
    arguments = ("--ship", edited(skewed, add=line), "--fleet", fleet, "--history", history, "--channel", "blade")
    shaftline.json("blade", *arguments, "--report", tmp_path / "blade.html")
    text, plots, legends = drawn(open_page, tmp_path / "blade.html")
    assert plots == 3 and MARKUP in legends and "10⁷ cycles" in legends
    for expected in ("fails the fatigue check", "8.456e+07", "Endurance diagram", "Constant-life diagram", "The fleet"):
        assert expected in text


def test_fit_report(shaftline, carrier, table, tmp_path, open_page):
    record = table({"time_s": np.arange(500) / 50, "torque_knm": np.where(np.arange(500) == 100, -2000, 900)})
    made = ("--push-up-mm", 15, "--mounting-temperature-c", 20)
    shaftline.json("fit", "--ship", carrier, *made, "--recording", record, "--report", tmp_path / "fit.html")
    text, plots, legends = drawn(open_page, tmp_path / "fit.html")
    assert plots == 3 and "As made" in legends
    for expected in ("15 mm at 20 °C is within its window", "13.10 to 18.15 mm", "at 2.000 s", "--push-up-mm"):
        assert expected in text


def test_investigation_report(shaftline, slipped, tmp_path, open_page):
    shaftline.json("fit", "investigate", "--ship", slipped, "--report", tmp_path / "slip.html")
    text, plots, _ = drawn(open_page, tmp_path / "slip.html")
    assert plots == 2
    for expected in ("too small to slip", "67.8", "it shears", "tightens", "three departures"):
        assert expected in text


@pytest.mark.parametrize("command", ["blade --mean-mpa 0 --amplitude-mpa 0", "fit", "fit investigate"])
def test_a_report_replaces_nothing_unasked(shaftline, carrier, edited, written, command):
    ship, old = edited(carrier), written("old", "report.html")
    arguments = (*command.split(), "--ship", ship, "--report")
    assert "--force" in shaftline.error(*arguments, old)
    assert "one of the inputs" in shaftline.error(*arguments, ship, "--force")
    assert old.read_text() == "old"
    assert shaftline(*arguments, old, "--force").code == 0
    assert old.read_text(encoding="utf-8").startswith("<!DOCTYPE html>")
