"""Files at or past a limit, under a cap on memory. The benchmark of that name has them all."""

import subprocess
import sys

import pytest

from tests.benchmarks.limits import cap, written


@pytest.mark.parametrize(
    ("name", "status", "words"),
    [
        ("5 million cells, repeated.ods", 2, "5 million cells"),
        ("5 million cells.csv", 2, "5 million cells"),
        ("far corners.xlsx", 2, "25 million cells"),
        ("late entities.xlsx", 2, "entities"),
        ("entities.xml", 2, "entities"),
        ("deep tree.xml", 2, "256 levels"),
        ("deep tree.csv", 0, "0.1"),
        ("designators.csv", 2, "a million designators"),
    ],
)
def test_a_limit_is_named(tmp_path, name, status, words):
    command = [sys.executable, "-m", "xlrel", "compute", written(tmp_path, name)]
    process = subprocess.run(command, capture_output=True, text=True, preexec_fn=cap, check=False)
    assert process.returncode == status and words in process.stdout + process.stderr
