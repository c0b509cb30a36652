import errno
from pathlib import Path

import pytest

from shaftline import InputError
from shaftline.base.files import can_write_in, whole_file
from shaftline.cli.main import expand_wildcards


@pytest.mark.parametrize(("code", "cure"), [(errno.EACCES, "Close it"), (errno.ENOSPC, "Free some space")])
def test_a_folder_that_refuses_is_tried_once_and_the_cure_fits_the_cause(tmp_path, monkeypatch, code, cure):
    tries = []

    def refuse(path, **_):
        tries.append(path)
        raise OSError(code, "no")

    monkeypatch.setattr(Path, "mkdir", refuse)
    with pytest.raises(InputError, match=cure), whole_file(tmp_path / "a.csv"):
        pass
    assert len(tries) == 1 and not can_write_in(tmp_path)


def test_wildcards_are_expanded_but_brackets_are_not(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("trial[1].csv", "trial1.csv"):
        Path(name).touch()
    assert expand_wildcards(["trial[1].csv", "trial[2].csv", "x*"]) == ["trial[1].csv", "trial[2].csv", "x*"]
    assert expand_wildcards(["*.csv", "trial[?].csv"]) == ["trial1.csv", "trial[1].csv", "trial[1].csv"]
