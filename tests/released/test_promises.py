"""The released commit, installed beside the present code: its scripts keep working, and its files keep opening."""

import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
from functools import partial
from pathlib import Path

import pytest

from tests.model_board import ROOT
from tests.released.corrections import CORRECTIONS
from tests.released.installing import RELEASED, NoHistoryError, install_released

DRIVER = Path(__file__).with_name("driver.py")
# The released code makes the files; each release then reads a copy of them.
MAKING = [
    "simulate --ship tanker.toml --scenario crash-astern --duration 420 --out trial.shaft",
    "simulate --ship tanker.toml --scenario steady --duration 20 --out steady.shaft",
    "simulate --ship vlcc-line.toml --scenario slow-turn --out turn.shaft",
    "simulate --ship polar-vessel.toml --scenario ice --duration 25 --out ice.shaft",
    "export steady.shaft --out steady.csv",
    "life add old.ledger trial.shaft steady.shaft --ship tanker.toml",
]
READING = [
    "init new.toml",
    "simulate --ship tanker.toml --scenario steady --duration 2 --out new.shaft",
    "info trial.shaft",
    "info steady.csv",
    "cycles steady.shaft --channel torque --to 2",
    "criteria --ship tanker.toml --rpm 10,50,90",
    "analyze trial.shaft",
    "analyze steady.shaft --damage-only",
    "analyze steady.csv --ship tanker.toml",
    "compare trial.shaft steady.shaft",
    "export steady.shaft --what cycles --out cycles.csv",
    "calibrate show steady.shaft",
    "life show old.ledger --list",
    "life add new.ledger steady.shaft --ship tanker.toml",
    "fleet steady.shaft --workers 1",
    "align solve --ship vlcc-line.toml",
    "align optimise --ship vlcc-line.toml",
    "align jack vlcc-jack.csv --ship vlcc-line.toml --condition dock",
    "align measure dock=turn.shaft --jack dock=vlcc-jack.csv --ship vlcc-line.toml",
    "blade --ship skewed-propeller.toml",
    "fit --ship bulk-carrier.toml --push-up-mm 15 --mounting-temperature-c 20",
    "fit investigate --ship bulk-carrier-slip.toml",
    "ice check --ship polar-vessel.toml",
    "ice respond --ship polar-vessel.toml",
    "ice measure ice.shaft",
]


class Release:
    def __init__(self, site=None):
        # -S leaves out the .pth file that points to the checkout; the dependencies are still found.
        self.python = [sys.executable, "-S"] if site else [sys.executable]
        paths = {"PYTHONPATH": os.pathsep.join([str(site), sysconfig.get_path("purelib")])} if site else {}
        self.environment, self.site = os.environ | paths, site

    def drive(self, job, lines=(), folder=None):
        done = subprocess.run(
            [*self.python, DRIVER, job],
            input=json.dumps(lines),
            capture_output=True,
            encoding="utf-8",
            errors="replace",  # warnings come in Windows' code page
            cwd=folder,
            env=self.environment,
        )
        assert done.returncode == 0, done.stderr
        answer = json.loads(done.stdout)
        assert Path(answer["package"]).is_relative_to(self.site or ROOT / "host")
        assert None not in answer["result"].values(), done.stderr
        return answer["result"]


@pytest.fixture(scope="session")
def released(request, tmp_path_factory):
    """Kept between runs, with its compiled loops."""
    site = request.config.cache.mkdir("released") / RELEASED
    try:
        return Release(install_released(site, tmp_path_factory.mktemp("released")))
    except NoHistoryError as error:
        pytest.skip(str(error))


def differences(old, new, corrected, key="", grows=lambda key: False):
    """More keys are welcome. A corrected value may change, but not vanish."""
    if isinstance(old, dict) and isinstance(new, dict):
        for name, value in old.items():
            inner = f"{key}.{name}".lstrip(".")
            if name in new:
                yield from differences(value, new[name], corrected, inner, grows)
            elif not (key.endswith("defaults") and corrected(inner)):
                yield f"{inner} is gone"
    elif isinstance(old, list) and isinstance(new, list):
        if grows(key):
            for number, before in enumerate(old):
                if all(any(differences(before, after, corrected, f"{key}.{number}", grows)) for after in new):
                    yield f"{key}.{number} is gone or changed: {before!r:.200}"
            return
        if corrected(key):
            if old and new and isinstance(old[0], dict):
                yield from (f"{key}.0.{name} is gone" for name in old[0] if name not in new[0])
            return
        if len(old) != len(new):
            yield f"{key} had {len(old)} entries, and has {len(new)}"
        for number, (before, after) in enumerate(zip(old, new, strict=False)):
            yield from differences(before, after, corrected, f"{key}.{number}", grows)
    elif old != new and not corrected(key):
        yield f"{key} was {old!r:.200}, and is {new!r:.200}"


def is_listed(line, only_grows, key):
    return any(
        re.match(each.command, line) and re.fullmatch(each.key, key) and each.only_grows == only_grows
        for each in CORRECTIONS
    )


def test_the_comparison_sees_a_lost_key_a_changed_number_and_a_shorter_list():
    old, new = {"a": 1.0, "b": {"c": 2}, "d": [1, 2], "e": 3}, {"a": 1.0 + 1e-15, "b": {}, "d": [1], "e": 4, "f": 5}
    found = differences(old, new, lambda key: key in ("e", "b.c"))
    assert [difference.split()[0] for difference in found] == ["a", "b.c", "d"]
    found = differences({"d": [1, 2]}, {"d": [0, 1, 3]}, lambda key: False, grows=lambda key: True)
    assert [difference.split()[0] for difference in found] == ["d.1"]


def test_every_option_is_still_there_and_none_is_newly_required(released):
    old, new = released.drive("options"), Release().drive("options")
    assert len(old) > 300
    assert not set(old) - set(new)
    commands = {name.rpartition(" ")[0] for name in old}
    assert not [name for name in new if new[name] and not old.get(name) and name.rpartition(" ")[0] in commands]


@pytest.mark.long
def test_its_files_open_and_give_its_results(released, tmp_path):
    made, work = tmp_path / "made", tmp_path / "work"
    shutil.copytree(released.site / "shaftline" / "examples", made)
    released.drive("run", MAKING, made)
    results = []
    for release in (released, Release()):
        shutil.copytree(made, work)
        results.append(release.drive("run", READING, work))
        shutil.rmtree(work)
    found = []
    for line in READING:
        corrected, grows = (partial(is_listed, line, only_grows) for only_grows in (False, True))
        found += [f"{line}: {what}" for what in differences(results[0][line], results[1][line], corrected, grows=grows)]
    assert not found, "\n".join(found)


def test_its_simulated_node_can_be_recorded_from(released, shaftline, tmp_path):
    ship, key_file = released.site / "shaftline" / "examples" / "tanker.toml", tmp_path / "node.key"
    serve = ["simulate", "--ship", ship, "--scenario", "steady", "--serve", "udp://127.0.0.1:0", "--key-file", key_file]
    with subprocess.Popen(
        [*released.python, "-m", "shaftline", *serve], stderr=subprocess.PIPE, text=True, env=released.environment
    ) as node:
        try:
            (address,) = re.findall(r"udp://[\d.]+:\d+", node.stderr.readline())
            where = ["--node", address, "--key-file", key_file, "--out", tmp_path / "new.shaft"]
            recorded = shaftline.json("record", "--ship", ship, *where, "--duration", 2, "--no-live")
        finally:
            node.kill()
    assert (recorded["samples"], recorded["missing_samples"]) == (4000, 0)
    assert shaftline.json("analyze", tmp_path / "new.shaft")["torque_knm"]["mean"] > 500
