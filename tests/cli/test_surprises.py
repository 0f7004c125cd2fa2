"""Input that people really type, and results that could mislead them."""

import os
import stat
import subprocess
from fractions import Fraction
from pathlib import Path

import numpy
import pytest
from flint import fmpq, fmpz

import exactwalk
from exactwalk._writing.files import free_space, replacing
from support import COMMAND, sh


@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_a_closed_pipe_does_not_hide_a_failed_check(cli, unbuffered):
    Path("b.txt").write_text("0 1\n1 5\n")
    reader, writer = os.pipe()
    os.close(reader)
    command = [*COMMAND, "check", "b.txt", "--model", "dyck", "--state", "0"]
    assert subprocess.run(command, stdout=writer, env=os.environ | {"PYTHONUNBUFFERED": unbuffered}).returncode == 1
    os.close(writer)


def test_a_signed_target_of_one_state(cli):
    Path("walk.toml").write_text('start = 3\n[moves]\n3 = { "+1" = "alpha", "-1" = "beta" }')
    status, out, err = cli.run("prob --model walk.toml --steps 1 --state all")
    assert (status, out) == (0, "alpha\n") and 'write "4"' in err and 'write "2"' in err
    with pytest.warns(UserWarning, match="the rule for 3"):
        exactwalk.load("walk.toml")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("prob --steps 2 --state 0 --state 2", "only the last"),
        ("prob --steps 2 --state 0 --alpha 1 --alpha 2", "only the last"),
        ("sequence --steps 0..4 --by-level --jumps 2,-1", "--by-level: row n stops at level n"),
    ],
)
def test_warnings(cli, arguments, words):
    status, out, err = cli.run(arguments)
    assert status == 0 and out and words in err and err.count("\n") == 1


def test_long_jobs_say_so():
    kbh = exactwalk.load("kbh")
    with pytest.warns(UserWarning, match="roughly"):
        kbh.sequence(range(10**7), 0, "1/3")
    with pytest.raises(exactwalk.LimitError, match="years"):
        kbh.sequence(range(2 * 10**9), 0, "1/3", max_memory="100GB")


@pytest.mark.parametrize(
    ("typed", "plain"),
    [
        ("-n 1e2 --alpha 25%", "--steps 100 --alpha 1/4"),
        ("--steps 2^3..1_0 --format CSV", "--steps 8..10 --format csv"),
        ("--steps 2,4,6 --format json", "--steps 2..6:2 --format jsonl"),
    ],
)
def test_other_spellings(cli, typed, plain):
    assert cli("prob --state 0", typed) == cli("prob --state 0", plain)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("--steps 2,4,7", "equal gaps"),
        ("--steps 1,000", "no commas"),
        ("--steps 0-10", "A..B"),
        ("--steps 2 --alpha 0,5", "a point"),
    ],
)
def test_hints(cli, arguments, words):
    assert words in cli.fails("prob --state 0", arguments)


def test_model_files(cli):
    Path("walk.toml").write_text("```toml\n[jumps]\nU = 1\n```\n")
    assert cli("prob --model walk.toml --steps 3 --state 3") == "1\n"
    Path("walk.toml").write_text('["line 99"]\n["line 99"]')
    assert "not valid TOML" in cli.fails("table --model walk.toml --steps 3")


def test_a_look_up_suggests_leaving_out_the_zeros(cli):
    Path("stripped").write_text("A000108 ,1,1,2,5,14,42,132,429,1430,4862,\n")
    assert "--steps 0..20:2" in cli.run("sequence --model dyck --state 0 --steps 0..20 --lookup stripped")[2]


def test_python():
    kbh = exactwalk.Walk("kbh")
    expected = list(kbh.sequence(range(0, 5, 2), 0, Fraction(1, 3)))
    assert (
        list(kbh.sequence([0, 2, 4], fmpz(0), fmpq(1, 3)))
        == list(kbh.sequence(numpy.arange(0, 5, 2), 0, "1/3"))
        == expected
    )
    with pytest.raises(exactwalk.InputError, match='pass "3/7"'):
        kbh.probability(2, 0, 3 / 7)
    assert repr(exactwalk.Polynomial([0, 0, 10**9000])) == f"Polynomial({10**19}...{'0' * 20}*alpha^2)"


def test_descriptors(tmp_path):
    job = "python -m exactwalk prob --steps 2 --state 0 --alpha 1"
    assert sh(f"({job} -o /dev/stdout; echo DONE) >f; {job} 2>&- >>f; cat f", tmp_path) == "1\nDONE\n1\n"


def test_a_private_file_stays_private_meanwhile(tmp_path):
    (tmp_path / "mine").touch(0o600)
    with replacing(str(tmp_path / "mine")) as file:
        assert stat.S_IMODE(os.fstat(file.fileno()).st_mode) == 0o600


def test_a_file_system_without_a_size_takes_anything():
    assert free_space("/proc") > 10**15
