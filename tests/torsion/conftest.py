import pytest


@pytest.fixture
def ship(tmp_path):
    def write(text):
        path = tmp_path / f"ship-{len(list(tmp_path.glob('ship-*')))}.toml"
        path.write_text(text, encoding="utf-8")
        return path

    return write


@pytest.fixture
def torsion(shaftline, ship):
    return lambda text, *more: shaftline.json("torsion", "--ship", ship(text), *more)
