"""From an empty folder to a report in Chromium, by clicks alone. `open_page` fails on any error or outside request."""

import shlex
from contextlib import chdir

import pytest

from shaftline.app.folder import Folder
from shaftline.app.jobs import Job
from tests.app.driving import HOSTILE, Client, app_process, ending_its_jobs, process_of
from tests.processes import wait_until
from tests.recordings import query

LAPTOP = {"viewport": {"width": 1366, "height": 700}}


def click(place, name):
    place.get_by_role("button", name=name, exact=True).click(timeout=120_000)


def appears(place, selector):
    place.locator(selector).first.wait_for(state="attached", timeout=120_000)


def step(page, title, button, outcome=".pass"):
    item = page.locator(f"li[aria-label='{title}']")
    click(item, button)
    appears(page, f"li[aria-label='{title}']{outcome}")
    return item


def saved(page, button):
    with page.expect_download(timeout=120_000) as download:
        click(page, button)
    return download.value.path().read_bytes()


def by_command(shaftline, folder, shown):
    """What the command on the screen gives, when it is typed into a terminal."""
    words = shlex.split(shown.partition("--report")[0])
    with chdir(folder):
        return shaftline.json(*words[1:])


def result_of(folder, slot):
    return Job(Folder(folder.parent).trial(folder.name), slot).status()["result"]


def figure_on(page, name):
    return float(page.inner_text(f"[data-figure={name}]").replace(",", ""))


def fits_a_phone(page):
    page.set_viewport_size({"width": 360, "height": 740})
    wait_until(lambda: page.evaluate("document.documentElement.scrollWidth") <= 360, 20)
    page.set_viewport_size(LAPTOP["viewport"])


def test_a_rehearsal_through_a_dead_link_and_a_crash(shaftline, tmp_path, open_page):
    trial, recording = tmp_path / "Rehearsal", tmp_path / "Rehearsal" / "trial.shaft"
    with ending_its_jobs(tmp_path):
        with app_process(tmp_path) as (app, url):
            with open_page(url, **LAPTOP) as page:
                click(page, "Rehearse")
                assert "checks pass" in step(page, "Self-test", "Test").inner_text()
                page.locator("li[aria-label=Zero] summary").click()
                page.get_by_label("Seconds to average").fill("0.5")
                assert "+0.08" in step(page, "Zero", "Take the zero").inner_text()
                step(page, "Shunt", "Check the shunt")
                live = page.frame_locator("iframe")
                assert [live.locator(f"#{name}").inner_text() for name in ("torque", "damage", "clipping")] == ["–"] * 3

                step(page, "Record", "Record", ".busy")
                appears(live, "body[data-state=live]")
                assert live.locator("#speed").inner_text() == "–"  # no magnet has passed yet
                click(page, "Ahead")
                live.locator("#mark-name").fill(HOSTILE)
                live.locator("#mark").click()
                appears(live, "#marks:has-text('onerror')")
                appears(live, r"#speed:text-matches('^[2-8]\\d')")
                click(page, "Stop")
                fits_a_phone(page)

                (ship := process_of(tmp_path, trial.name, "rehearse")).suspend()
                appears(live, "[data-state=stale] #alarms:has-text('is silent')")
                assert [live.locator(f"#{name}").inner_text() for name in ("torque", "link")] == ["–", "down"]
                assert live.locator("#ride-out").inner_text().endswith("min") and not live.locator("img").count()
                ship.resume()
                appears(live, "body[data-state=live]")
            app.kill()

        # Neither the browser's end nor the app's has stopped it.
        with app_process(tmp_path) as (_, url):
            assert Client(url, trial.name)("trial")["recording"] == "running"
        process_of(tmp_path, trial.name, "trial.shaft.record").kill()

        with app_process(tmp_path) as (_, url), open_page(url, **LAPTOP) as page:
            click(page, "Resume recording")
            live = page.frame_locator("iframe")
            appears(live, "body[data-state=live] #speed:text-is('0.0')")
            click(page, "Stop recording")
            assert "none missing" in step(page, "Record", "Yes, stop").inner_text()
            page.locator("li[aria-label=Zero] summary").click()
            page.get_by_label("Seconds to average").fill("0.5")
            assert "drift" in step(page, "Closing zero", "Zero again").inner_text()
            item = step(page, "Report", "Make the report", " .verdict")
            shown, damage = item.locator("code").first.inner_text(), figure_on(page, "damage")
            assert HOSTILE.replace("<", "&lt;").replace(">", "&gt;").encode() in saved(page, "Save as HTML")
            click(page, "End the rehearsal")
            appears(page, "button:text-is('Start the simulated ship')")
    result = by_command(shaftline, trial, shown)
    assert result | {"report": "trial-report.html"} == result_of(trial, "trial.shaft.report")
    assert damage == pytest.approx(result["damage"], rel=0.005, abs=0)
    assert result["missing_samples"] == 0 and result["speed_rpm"]["max"] > 20 and result["zero_drift_knm"] is not None
    assert query(recording, "SELECT name FROM marks") == [(HOSTILE,)]


def test_a_real_file_with_a_ship_typed_in(shaftline, measured, tmp_path, open_page):
    folder, dropped = tmp_path / "trials", tmp_path / "bench &amp; 'ice'.csv"
    text = (measured / "thruster-ice.csv").read_text(encoding="utf-8")
    dropped.write_text(text.replace("lower torque sensor", HOSTILE), encoding="utf-8")
    folder.mkdir()
    fields = {
        "Ship": {"Name": HOSTILE},
        "Engine": {"MCR speed": "300", "MCR torque": "0.015"},
        "Shaft": {"Outer diameter": "12", "Tensile strength": "600", "Yield strength": "420"},
        "Fatigue": {"Low cycle influence": "1.1", "High cycle influence": "1.3"},
    }
    with ending_its_jobs(folder), app_process(folder) as (_, url), open_page(url, **LAPTOP) as page:
        page.get_by_role("form", name="A sea trial").get_by_label("Name").fill("bench")
        page.keyboard.press("Enter")
        click(page, "Shaft")
        page.get_by_label("Outer diameter").fill("12000")
        page.keyboard.press("Tab")
        appears(page, ".field:has([name='shaft.outer_diameter_mm'][aria-invalid=true]):has-text('Check its unit')")
        for table, values in fields.items():
            click(page, table)
            for label, value in values.items():
                page.get_by_label(label, exact=True).fill(value)
        click(page, "Save")
        appears(page, "[role=status]:text-is('Saved as ship.toml')")
        fits_a_phone(page)

        page.get_by_role("link", name="Analyse", exact=True).click()
        with page.expect_file_chooser() as chooser:
            click(page, "Choose a file…")
        chooser.value.set_files(dropped)
        appears(page, ".note:has-text('No verdict yet') ~ * .plot[data-view]")
        page.get_by_label("Speed from").select_option("angle")
        for role, column, unit in (("Time", "time", "s"), ("Speed", "fifth encoder", "deg"), ("Load", HOSTILE, "Nm")):
            page.get_by_label(f"{role} column").select_option(column)
            page.get_by_label(f"{role} unit").select_option(unit)
        appears(page, ".plot[data-view]:has-text('Speed, rpm')")

        page.locator(".plot").scroll_into_view_if_needed()
        box = page.locator(".plot").bounding_box()
        page.mouse.move(box["x"] + 0.3 * box["width"], box["y"] + 100)
        page.mouse.down()
        page.mouse.move(box["x"] + 0.8 * box["width"], box["y"] + 100)
        page.mouse.up()
        for _ in range(4):
            page.keyboard.press("+")
        appears(page, ".plot:has-text('Every sample')")
        click(page, "Get the verdict")
        appears(page, ".verdict")
        shown, samples = page.inner_text("code:has-text('shaftline analyze')"), figure_on(page, "samples")
        fits_a_phone(page)

        assert saved(page, "Save as PDF").count(b"/Type /Page\n") > 2
        assert len(saved(page, "Export").splitlines()) == samples + 1
        click(page, "Add to the ledger")
        appears(page, ".note:has-text('The ledger holds 1 recording')")
        page.get_by_label("To, s").fill("5")
        page.keyboard.press("Tab")
        page.locator(".verdict").wait_for(state="detached")  # it was of another span

        page.get_by_role("link", name="Reports").click()
        click(page, "Bearing loads")
        appears(page, ".note.fail:has-text('line')")
        click(page, "The shaft's life")
        click(page, "Make the report")
        appears(page.frame_locator("iframe"), "body[data-drawn] .subject:has-text('onerror')")
        page.get_by_role("link", name="all trials").click()
        appears(page, ".trial:has-text('onerror')")
        assert not page.locator("img").count()

    result = by_command(shaftline, folder / "bench", shown)
    assert result == result_of(folder / "bench", "verdict") and samples == result["samples"]
    assert 5000 < samples < 7500 and 2 < result["start_s"] < 4 and result["ship"] == HOSTILE
