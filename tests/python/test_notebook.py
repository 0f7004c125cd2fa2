"""In a real kernel."""

import pytest

from support import EXAMPLES

pytestmark = pytest.mark.slow


def executed(notebook, folder):
    """The notebook with its outputs, and every update of a display."""
    from nbclient import NotebookClient

    updates = []

    class Client(NotebookClient):
        def process_message(self, message, *others):
            if message["msg_type"] == "update_display_data":
                updates.append(message["content"]["data"]["text/html"])
            return super().process_message(message, *others)

    Client(notebook, timeout=300, resources={"metadata": {"path": str(folder)}}).execute()
    return notebook, updates


def test_the_tour(tmp_path):
    import nbformat

    notebook, _ = executed(nbformat.read(EXAMPLES / "tour.ipynb", 4), tmp_path)
    outputs = {cell.source.splitlines()[-1]: cell.outputs for cell in notebook.cells if cell.cell_type == "code"}
    assert not [output for found in outputs.values() for output in found if output.get("name") == "stderr"]
    for line, found in outputs.items():
        shown = found[-1].data
        assert ("image/png" in shown) == (line in ("kbh", "queue") or ".plot(" in line)
        assert ("text/latex" in shown) == (
            line == "p" or any(word in line for word in ("formula", "factor", "longrun"))
        )
    assert "1001 terms agree" in shown["text/plain"] and "\n6 20\n" in (tmp_path / "b001405.txt").read_text()


@pytest.mark.parametrize(
    ("job", "words"),
    [
        ("walk.probability(500_000, 0, '1/3')", "%"),
        ("sum(1 for _ in walk.table(range(170)))", "%"),
        ("exactwalk.load('ternary').formula('asymptotic', 3)", "<progress>"),
    ],
)
def test_a_long_job_shows_a_bar_and_takes_it_away(tmp_path, job, words):
    from nbformat import v4

    setup = "import exactwalk, exactwalk._notebook as n\nn._QUIET_SECONDS = n._REDRAW_SECONDS = 0\nwalk = exactwalk.load()\n"
    _, (*updates, last) = executed(v4.new_notebook(cells=[v4.new_code_cell(setup + job)]), tmp_path)
    assert any(words in update for update in updates) and last == ""
