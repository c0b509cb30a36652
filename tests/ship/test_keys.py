import pytest

from shaftline.ship import generate
from shaftline.ship.catalogue import ship_tables
from shaftline.ship.file import parse_ship
from shaftline.ship.keys import KEYS
from shaftline.ship.particulars import Particulars


def test_the_typed_keys_and_the_manual_are_those_of_the_model():
    cure = "run python -m shaftline.ship.generate"
    assert generate.KEYS_MODULE.read_text(encoding="utf-8") == generate.keys_module(), cure
    assert generate.MANUAL_PAGE.read_text(encoding="utf-8") == generate.manual_page(), cure


def test_every_key_has_help_and_every_number_a_range():
    keys = [key for table in ship_tables() for key in table.keys]
    assert len(keys) > 300
    assert not [key.name for key in keys if not key.help or key.allowed.strip() in ("", "or more")]


def test_a_key_is_its_dotted_text_and_knows_its_default():
    particulars = Particulars(parse_ship('[[channel]]\nname = "a"\nmeasures = "torque"\ngauge_factor = 2', "ship"))
    channel = KEYS.channel.entry(1)
    assert (particulars.number(channel.gauge_factor), particulars.value(channel.gauge_resistance_ohm)) == (2, 350)
    assert particulars.defaults == {"channel[1].gauge_resistance_ohm": 350}
    with pytest.raises(AttributeError):
        channel.gauge_facter  # noqa: B018
