"""The worker process: how it ends, what is said of that, and that counts go on without it."""

import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from decimal import Decimal
from pathlib import Path

import pytest
import sympy
from gmpy2 import comb
from worker_tasks import run

import exactwalk
from exactwalk._counting import answers
from exactwalk._counting.methods import derivation
from exactwalk_codegen import worker
from exactwalk_model.errors import ExactwalkError, ExactwalkWarning, LimitError
from exactwalk_model.numbers import rounded_text
from exactwalk_model.walk.target import Target
from support import forced, model, query_for


def worker_id():
    return run("value = os.getpid()")


def has_ended(process):
    """Whether it does so soon. Nobody may be there to collect an orphan."""
    for _ in range(1000):
        try:
            if Path(f"/proc/{process}/stat").read_text().rpartition(") ")[2][0] == "Z":
                return True
        except (FileNotFoundError, ProcessLookupError):
            return True
        time.sleep(0.02)
    os.kill(process, signal.SIGKILL)
    return False


@pytest.fixture
def customize(tmp_path, monkeypatch):
    """Gives the workers of this test a sitecustomize.py, and an empty cache of plans."""

    def write(source):
        (tmp_path / "sitecustomize.py").write_text(source)
        worker.dismiss()

    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setattr(derivation, "_WASTED", {})
    yield write
    worker.dismiss()


LONG_CALL = """
import os
from exactwalk_codegen import worker
from exactwalk_model import waiting

@worker.apart
def work():
    from flint import fmpz
    waiting.report(str(os.getpid()))
    (fmpz(2) ** 1277 - 1).factor()  # nobody knows a factor

def main():
    with waiting.listening(lambda stage: print(stage, flush=True)):
        work()
"""


@pytest.mark.parametrize(
    ("number", "system"),
    [(signal.SIGKILL, "linux"), (signal.SIGTERM, "linux"), (signal.SIGINT, "linux"), (signal.SIGKILL, "other")],
)
def test_it_ends_with_its_caller_inside_a_long_call(tmp_path, customize, number, system):
    (tmp_path / "long_call.py").write_text(LONG_CALL)
    if system == "other":
        customize("import sys; sys.modules['ctypes'] = None")
    with subprocess.Popen(
        [sys.executable, "-c", "import long_call; long_call.main()"],
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as caller:
        process = int(caller.stdout.readline())
        caller.send_signal(number)
        caller.wait(20)
    assert has_ended(process)


def test_each_thread_keeps_its_own_worker_until_it_ends():
    ours = worker_id()
    with ThreadPoolExecutor(1) as pool:
        theirs = pool.submit(worker_id).result()
        assert pool.submit(worker_id).result() == theirs != ours
    assert has_ended(theirs) and worker_id() == ours


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_forked_process_leaves_the_worker_to_its_parent():
    ours = worker_id()
    if not (child := os.fork()):
        with suppress(BaseException):
            os._exit(0 if worker_id() != ours else 1)
        os._exit(2)
    assert os.waitpid(child, 0)[1] == 0 and worker_id() == ours


def test_a_worker_that_died_while_idle_is_replaced():
    os.kill(first := worker_id(), signal.SIGKILL)
    assert has_ended(first) and worker_id() != first


@pytest.mark.parametrize(
    ("source", "kind", "message"),
    [
        ("waiting.report('adding'); os.kill(os.getpid(), 15)", ExactwalkError, "killed by SIGTERM while adding$"),
        ("print('a\\nb', file=sys.stderr); os._exit(7)", ExactwalkError, r"exit status 7; .* was: a \| b$"),
        ("raise RuntimeError('odd')", ExactwalkError, r"RuntimeError\('odd'\)\); please report"),
        ("value = lambda: 0", ExactwalkError, "pickle.*please report"),
        ("bytes(1 << 60)", LimitError, "out of memory"),
        ("import flint; flint.fmpz_poly([1]).left_shift(1 << 55)", LimitError, "out of memory"),
    ],
)
def test_it_says_what_happened(source, kind, message):
    with pytest.raises(ExactwalkError, match=message) as caught:
        run(source)
    assert caught.type is kind and run("value += 1", 1) == 2


def test_warnings_and_unevaluated_expressions_come_through():
    doubled = sympy.Mul(2, sympy.Symbol("x") + 1, evaluate=False)
    with pytest.warns(ExactwalkWarning, match="slow"):
        assert run("warn('slow')", doubled).args == doubled.args


def test_what_it_prints_does_no_harm(customize):
    customize("print('hello' * 100_000)")
    assert run("print(value)", "x" * 10**6) == "x" * 10**6


@pytest.mark.parametrize(
    ("executable", "message"),
    [("", "sys.executable is empty"), (None, "is empty"), ("/no/python", "cannot be started"), ("false", "status 1")],
)
@pytest.mark.filterwarnings("error")
def test_without_an_interpreter_only_derivations_are_refused(monkeypatch, executable, message):
    worker.dismiss()
    monkeypatch.setattr(sys, "executable", executable)
    with pytest.raises(ExactwalkError, match=message):
        exactwalk.load("ternary").formula("equation", 0)
    assert exactwalk.load("kbh").probability(10**12, 0, "1/3", digits=5) == Decimal("5.6419e-7")


FAILING = """
import os, exactwalk_codegen.worker_loop as loop
from exactwalk_model.errors import ExactwalkError
def fail(*arguments):
    {}
loop.Request.function = lambda request: fail
"""


@pytest.mark.parametrize("failure", ["raise ExactwalkError('a check failed')", "os._exit(3)", "raise KeyError"])
def test_a_count_steps_when_its_derivation_fails(customize, failure):
    customize(FAILING.format(failure))
    with pytest.warns(ExactwalkWarning, match="without a recurrence"), forced(method="target plan"):
        assert exactwalk.load("ternary").probability(300, 0) == comb(300, 100) // 201  # A001764


@pytest.mark.parametrize("target", [{}, {"state": 0}])
def test_decimals_go_on_exactly_when_the_worker_fails_midway(customize, target):
    query = query_for(model("kbh"), range(0, 300) if target else 300, alpha="1/3", **target)
    expected = [(e.steps, e.place, [rounded_text(c, 8) for c in e.coefficients]) for e in answers.entries(query)]
    balls = answers.any_balls(query, 8)
    entries = balls.run()
    found = [next(entries)]
    customize(FAILING.format("os._exit(3)"))
    with pytest.warns(ExactwalkWarning, match="from the exact values.*exit status 3"):
        found += entries
    assert [(e.steps, e.place, list(e.coefficients)) for e in found] == expected
    assert balls.statistics(300, Target(moment=0)) is None


@pytest.mark.parametrize("module", ["algebraic.tasks", "no_such_module"])
def test_a_prepared_worker_takes_the_first_call(module):
    worker.dismiss()
    worker.prepare(module)
    prepared = worker._THREAD.worker
    assert exactwalk.load(jumps="1,-2").formula("equation", 0) is not None
    assert worker._THREAD.worker is prepared
