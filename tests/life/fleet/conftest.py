import pytest

from tests.life.signals import Signal


@pytest.fixture(autouse=True)
def _cache_in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def owner(tanker, tmp_path):
    """A folder a ship, with three tables of which two overlap. The later its name, the more damage."""
    for number, name in enumerate(["Alba", "Brisa", "Ceres"]):
        signal, folder = Signal.swelling(4 * number, 6), tmp_path / "owner" / name
        for part, cut in enumerate([(0, 2), (2, 5), (4, 6)]):
            signal.write(folder / "2026" / f"{part}.csv", *cut)
        (folder / "ship.toml").write_text(tanker.read_text().replace('"50,000 DWT tanker"', f'"{name}"'))
    return tmp_path / "owner"
