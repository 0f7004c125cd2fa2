import os

import pytest
from hypothesis import HealthCheck, Phase, settings

from exactwalk._cli import run

# EXACTWALK_EFFORT=20 makes the property tests try twenty times as many cases.
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    phases=[Phase.explicit, Phase.generate],  # shrinking a failure would derive hundreds of models
    max_examples=30 * int(os.environ.get("EXACTWALK_EFFORT", 1)),
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True, scope="session")
def private_cache(tmp_path_factory):
    os.environ["XDG_CACHE_HOME"] = str(tmp_path_factory.mktemp("cache"))


class Command:
    """The exactwalk command, run in this process. Text arguments are split at spaces; paths are kept whole."""

    def __init__(self, capture):
        self._capture = capture

    def run(self, *arguments):
        words = [
            w for a in arguments for w in (a.split() if isinstance(a, str) else a if isinstance(a, list) else [str(a)])
        ]
        status = run(words)
        return (status, *self._capture.readouterr())

    def __call__(self, *arguments):
        status, out, err = self.run(*arguments)
        assert (status, err) == (0, "")
        return out

    def fails(self, *arguments, status=2):
        """The one line of an error."""
        got, out, err = self.run(*arguments)
        assert (got, out) == (status, "")
        assert err.startswith("exactwalk: ") and err.count("\n") == 1
        return err


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Command(capsys)
