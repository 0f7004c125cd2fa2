"""What must never happen: an abort, a stuck Ctrl-C, a lost file, a traceback."""

import os
import pty
import resource
import signal
import subprocess
import sys
import time

import pytest

from exactwalk._counting import printout
from exactwalk._writing import files
from support import COMMAND, limited


def run(arguments, **options):
    return subprocess.run([*COMMAND, *arguments.split()], capture_output=True, text=True, timeout=60, **options)


@pytest.mark.parametrize("kind", [resource.RLIMIT_AS, resource.RLIMIT_DATA])
def test_a_job_over_the_rlimit_is_refused(kind):
    done = run("prob --steps 300000 --state 0", preexec_fn=limited(kind, 2 << 30))
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1) and "GB of memory" in done.stderr


@pytest.mark.parametrize(
    "arguments", ["prob --steps {}0 --state 0", "table --steps {} --alpha 1/3", "table --steps {0}..{0}:2"]
)
@pytest.mark.slow
def test_jobs_near_the_limit_finish_or_are_refused(arguments):
    statuses = []
    for steps in (300, 450, 700, 1000, 1500, 2200, 3300, 5000, 7500, 11000, 17000, 25000, 38000):
        done = run(
            arguments.format(steps) + " --threads 8 -o /dev/null", preexec_fn=limited(resource.RLIMIT_AS, 300 << 20)
        )
        statuses.append(done.returncode)
        if done.returncode:
            break
    assert statuses[0] == 0 and statuses[-1] == 2, done.stderr


@pytest.mark.parametrize(
    "arguments",
    [
        "table --steps 0..900",
        "prob --steps 50000000 --state 0 --alpha 1/3",
        "prob --steps 60000 --state 0",
        "table --steps 0..500 --engine reference",
    ],
)
def test_ctrl_c_keeps_the_old_file(tmp_path, arguments):
    path = tmp_path / "result.txt"
    path.write_text("old")
    with subprocess.Popen(
        [*COMMAND, *arguments.split(), "-o", path],
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while len(list(tmp_path.iterdir())) < 2 and process.poll() is None:
            time.sleep(0.01)
        time.sleep(0.2)
        process.send_signal(signal.SIGINT)
        assert process.wait(20) == 130 and all(b"would take roughly" in line for line in process.stderr)
    assert list(tmp_path.iterdir()) == [path] and path.read_text() == "old"


def test_a_closed_pipe_ends_quietly():
    with subprocess.Popen(
        [*COMMAND, "table", "--steps", "0..600"], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        assert process.stdout.readline().split() == [b"steps", b"state", b"value"]
        process.stdout.close()
        assert process.wait(20) == 0 and process.stderr.read() == b""


@pytest.mark.parametrize("name", ["table.csv", "table.parquet"])
def test_a_failed_write_keeps_the_old_file(tmp_path, name):
    path = tmp_path / name
    path.write_text("old")
    done = run(f"table --steps 0..80 -o {path}", preexec_fn=limited(resource.RLIMIT_FSIZE, 10_000))
    assert (done.returncode, done.stderr) == (1, f"exactwalk: {path}: File too large\n")
    assert list(tmp_path.iterdir()) == [path] and path.read_text() == "old"


@pytest.mark.parametrize("job", ["table --steps 0..130", "sequence --steps 0..4000 --state 0 --alpha 1/3"])
def test_threads_write_a_file_in_order_and_at_its_position(tmp_path, job):
    expected = run(f"{job} --format csv --threads 1").stdout
    with open(tmp_path / "shared", "w", buffering=1) as file:
        print("before", file=file)
        subprocess.run([*COMMAND, *job.split(), "--format", "csv", "--threads", "5"], stdout=file, check=True)
        print("after", file=file)
    assert len(expected) > 5e6 and (tmp_path / "shared").read_text().split("\n") == [
        "before",
        *expected.splitlines(),
        "after",
        "",
    ]


def test_a_full_disk(cli):
    assert "No space left" in cli.fails("table --steps 2 -o /dev/full", status=1)
    with open("/dev/full", "w") as full:
        done = subprocess.run([*COMMAND, "table", "--steps", "2"], stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 1 and done.stderr.count("\n") == 1
    assert "No such file" in cli.fails("table --steps 2 -o nowhere/table.csv", status=1)


def test_a_file_too_large_for_the_disk_is_refused(cli, tmp_path, monkeypatch):
    for module in (files, printout):
        monkeypatch.setattr(module, "free_space", lambda path: 10**7)
    assert "the disk has 10 MB free" in cli.fails("table --steps 0..150 -o t.csv")
    assert "the disk has 10 MB free" in cli.fails("table --steps 0..150 --dataset set")
    assert not list(tmp_path.iterdir())
    cli("table --steps 0..100 -o t.csv")


def test_links_and_permissions_survive(cli, tmp_path):
    (tmp_path / "real.csv").touch(0o600)
    (tmp_path / "link.csv").symlink_to("real.csv")
    cli("table --steps 0 -o link.csv")
    assert (tmp_path / "link.csv").is_symlink() and (tmp_path / "real.csv").stat().st_mode & 0o777 == 0o600
    assert (tmp_path / "real.csv").read_text() == "steps,state,coefficients\n0,upper:0,1\n"


def test_progress_shows_on_a_terminal():
    reader, terminal = pty.openpty()
    script = "import termios, sys; termios.tcsetwinsize(2, (24, 80)); from exactwalk._cli import main; main()"
    with subprocess.Popen(
        [sys.executable, "-c", script, "table", "--steps", "0..900"], stdout=subprocess.DEVNULL, stderr=terminal
    ) as process:
        os.close(terminal)
        while b"%|" not in (shown := os.read(reader, 100)):
            assert b"would take" in shown or not shown.strip()  # A busy machine may announce the job first.
        process.kill()
    os.close(reader)
    assert b"%|" in shown


def modules_after(statement):
    script = f"import sys, exactwalk; {statement}; print(*sys.modules)"
    return set(
        subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    )


def modules_of(command):
    return modules_after(f"from exactwalk._cli import run; assert run({command.split()}) == 0")


@pytest.mark.parametrize("command", ["prob -n 10 --state 0", "sequence --jumps 1,-1 -n 0..9 --state 0 --format bfile"])
def test_numbers_need_no_heavy_import(command):
    heavy = {"sympy", "jinja2", "gmpy2", "tqdm", "exactwalk_codegen", "hashlib", "exactwalk_model.walk.patterns"}
    assert not heavy & modules_of(command)


def test_a_series_of_heights_is_printed_without_gmpy2():
    modules = modules_of("sequence --jumps 1,-1 -n 0..1000:2 --state 0 --total height --format bfile")
    assert "flint" in modules and "gmpy2" not in modules


def test_a_number_in_python_loads_no_paths():
    assert "exactwalk._paths" not in modules_after("exactwalk.load().probability(4, 0)")
