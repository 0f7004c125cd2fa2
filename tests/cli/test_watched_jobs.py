"""A job that is long enough for a plan to take over goes through the relay. Every format must take that way too."""

import pytest

from exactwalk._counting import chooser, relay
from exactwalk._writing.formats import TABLE_FORMATS, VALUE_FORMATS

WALK = "--jumps 1:10^30,0:1/2,-1"  # Its values pass 1,000 digits within 70 steps.
JOBS = [
    *(f"prob --steps 80 --state 0 --format {form}" for form in VALUE_FORMATS),
    *(f"sequence --steps 0..80 --state 0 --scale 2 --format {form}" for form in ("bfile", *VALUE_FORMATS)),
    *(f"table --steps 0..40:20 --format {form}" for form in TABLE_FORMATS),
    "sequence --steps 0..80 --state 0 --digits 5",
    "sequence --steps 0..80 --state 0 --total area --scale 2 --format bfile",
    "table --steps 40 --window 1..3",
]


@pytest.mark.parametrize("job", JOBS)
def test_a_watched_job_writes_the_same(cli, tmp_path, monkeypatch, job):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    expected = cli.run(job, WALK, "-o unwatched")
    turns, turn = [], relay._turn
    monkeypatch.setattr(relay, "_turn", lambda *arguments: turns.append(1) or turn(*arguments))
    monkeypatch.setattr(chooser, "_CACHE_SECONDS", 0)
    monkeypatch.setattr(chooser, "_WATCHED_SECONDS", 0)
    status, _, warnings = cli.run(job, WALK, "-o watched")
    assert turns and (status, warnings) == (0, expected[2])
    assert (tmp_path / "watched").read_bytes() == (tmp_path / "unwatched").read_bytes()
    assert ("1000 digits" in warnings) == ("bfile" in job)
