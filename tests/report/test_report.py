import re

import pytest

HOSTILE = "</script><img src=x onerror=alert(1)> {{ 7*7 }}"


def test_the_report_of_a_crash_astern(shaftline, crash_astern, tmp_path, open_page):
    result = shaftline.json("analyze", crash_astern.recording, "--report", tmp_path / "a.html")
    with open_page(tmp_path / "a.html") as page:
        assert f"{result['life_used_hours']:.1f} hours" in page.locator("h2").first.inner_text()
        assert "Simulated data" in page.inner_text("header") and "No class society" in page.inner_text("footer")
        drawn = page.evaluate("document.querySelector('.plot').data[1].y.filter((value) => value !== null)")
        assert len(drawn) < 40_000
        assert (min(drawn), max(drawn)) == pytest.approx(
            (result["stress_mpa"]["min"], result["stress_mpa"]["max"]), rel=1e-5
        )
        assert page.locator("section:has(> h2:text('The worst cycles')) tbody tr").count() == 10

        page.locator(".plot").first.scroll_into_view_if_needed()
        box = page.locator(".plot").first.bounding_box()
        page.mouse.move(box["x"] + 400, box["y"] + 90)
        page.mouse.down()
        page.mouse.move(box["x"] + 500, box["y"] + 90, steps=5)
        page.mouse.up()
        page.wait_for_function("() => document.querySelector('.plot').layout.xaxis.range[1] < 600")

        page.emulate_media(media="print")
        page.evaluate("dispatchEvent(new Event('beforeprint'))")
        assert page.evaluate(
            "[...document.querySelectorAll('table, .main-svg')].every((part) => part.clientWidth <= 690)"
        )
        assert re.search(rb"/MediaBox \[0 0 59[45]\.\d+ 84[12]\.\d+\]", page.pdf(prefer_css_page_size=True))


def test_a_name_with_html_stays_text(shaftline, simulated, tanker, edited, tmp_path, open_page):
    ship = edited(tanker, {'"50,000 DWT tanker"': f'"{HOSTILE}"', 'name = "torque"': f'name = "{HOSTILE}"'})
    shaftline.json("analyze", simulated("steady", 2, ship), "--report", tmp_path / "a.html")
    with open_page(tmp_path / "a.html") as page:
        assert HOSTILE in page.inner_text(".subject") and not page.locator("img").count()


def test_a_report_is_replaced_only_with_force(shaftline, simulated, tmp_path):
    arguments = ["analyze", simulated("steady", 1), "--report", tmp_path / "a.html"]
    (tmp_path / "a.html").write_text("mine")
    assert "--force" in shaftline.error(*arguments) and (tmp_path / "a.html").read_text() == "mine"
    assert shaftline(*arguments, "--force").code == 0
