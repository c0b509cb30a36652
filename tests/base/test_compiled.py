import os
import subprocess
import sys

INNER = """from shaftline.base.compiled import compiled
OFFSET = {offset}

@compiled
def inner(number):
    return {factor} * number
"""
OUTER = """from shaftline.base.compiled import compiled
from inner import OFFSET, inner

@compiled
def outer(number):
    return inner(number) + OFFSET
"""
# The inner loop is loaded first, so that the outer one is compiled around a loop from the disk.
RUN = "from outer import inner, outer; inner(1); print(outer(10), len(outer.stats.cache_hits))"


def test_a_kept_loop_is_used_again_until_a_loop_or_a_constant_of_another_file_changes(tmp_path):
    (tmp_path / "outer.py").write_text(OUTER)

    def result_and_hits(script=RUN, **inner):
        (tmp_path / "inner.py").write_text(INNER.format(**inner))
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "kept")}
        done = subprocess.run(
            [sys.executable, "-B", "-c", script], cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return done.stdout.split()

    result_and_hits("from inner import inner; inner(1)", factor=2, offset=0)
    assert result_and_hits(factor=2, offset=0) == ["20", "0"]
    assert result_and_hits(factor=2, offset=0) == ["20", "1"]
    assert result_and_hits(factor=3, offset=0) == ["30", "0"]
    (tmp_path / "outer.py").write_text(OUTER.replace("inner(number) +", "number +"))
    assert result_and_hits(factor=3, offset=0) == ["10", "0"]
    assert result_and_hits(factor=3, offset=1) == ["11", "0"]
