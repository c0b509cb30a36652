import pytest

from shaftline import analyze
from tests.trial.judge.plants import PLANTS


@pytest.fixture(params=PLANTS, ids=lambda plant: f"{plant.cylinders} cylinders")
def plant(request):
    return request.param


@pytest.fixture
def ship_of(tmp_path):
    def write(text):
        path = tmp_path / f"ship-{len(list(tmp_path.glob('ship-*')))}.toml"
        path.write_text(text, encoding="utf-8")
        return path

    return write


@pytest.fixture
def judged(table, ship_of):
    def judge(plant, columns, toml=None, **options):
        return analyze(table(**columns), ship_of(toml or plant.toml()), **options)

    return judge
