"""`python tests/fuzz/run.py SECONDS [PARSER ...]` fuzzes each parser for so long, with atheris.

Any text must give a result or an InputError, within a few seconds. A finding belongs in test_findings.py.
"""

import subprocess
import sys
import tempfile
import warnings
from contextlib import suppress
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["exactwalk", "exactwalk_model"]):
    from parsers import PARSERS

    from exactwalk import InputError

BY_NAME = {parser.__name__: parser for parser in PARSERS}


def fuzz(seconds, parser):
    def run(data):
        with suppress(InputError):
            parser(data.decode("utf-8", "surrogateescape"))  # as Python reads a command's arguments

    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as corpus:
        for i, text in enumerate(PARSERS[parser]):
            Path(corpus, str(i)).write_text(text)
        limits = [
            f"-max_total_time={seconds}",
            "-timeout=10",
            "-max_len=300",
            "-seed=1",
            "-verbosity=0",
            "-print_final_stats=1",
        ]
        atheris.Setup(
            [sys.argv[0], corpus, *limits, f"-artifact_prefix={tempfile.gettempdir()}/{parser.__name__}-"], run
        )
        atheris.Fuzz()


if __name__ == "__main__":
    seconds, *names = sys.argv[1:]
    if len(names) == 1:
        fuzz(seconds, BY_NAME[names[0]])
    else:  # libFuzzer ends its process
        sys.exit(max(subprocess.run([sys.executable, __file__, seconds, name]).returncode for name in names or BY_NAME))
