"""Tables as Parquet: the CSV's columns, with the numbers kept as text so that no reader rounds them."""

from collections.abc import Iterable, Iterator
from typing import Any

from exactwalk_model.errors import missing_extra

try:
    import pyarrow
    import pyarrow.csv
    import pyarrow.parquet
except ImportError:
    raise missing_extra("Parquet", "PyArrow", "parquet") from None

_GROUP_BYTES = 16 << 20
MEMORY = 12 * _GROUP_BYTES  # for the writer, with PyArrow itself


def write_parquet(file: Any, header: str, pieces: Iterable[Any]) -> None:
    """From the table's CSV text. The bytes do not depend on how the text is cut into pieces."""
    steps, state, value = names = header.strip().split(",")
    schema = pyarrow.schema([(steps, pyarrow.int64()), (state, pyarrow.string()), (value, pyarrow.string())])
    settings = {"compression": "zstd", "use_dictionary": [state], "write_statistics": [steps], "write_batch_size": 16}
    with pyarrow.parquet.ParquetWriter(file, schema, **settings) as writer:
        for text in _groups(pieces):
            reading = pyarrow.csv.ReadOptions(column_names=names, block_size=len(text) + 1, use_threads=False)
            converting = pyarrow.csv.ConvertOptions(column_types=schema)
            table = pyarrow.csv.read_csv(pyarrow.py_buffer(text), reading, convert_options=converting)
            writer.write_table(table, row_group_size=table.num_rows)


def _groups(pieces: Iterable[Any]) -> Iterator[bytes]:
    text, searched = bytearray(), _GROUP_BYTES
    for piece in pieces:
        text += memoryview(piece)
        while end := text.find(b"\n", searched) + 1:
            yield bytes(memoryview(text)[:end])
            del text[:end]
            searched = _GROUP_BYTES
        searched = max(searched, len(text))
    if text:
        yield bytes(text)


def read_lines(path: str, steps: int | None) -> Iterator[tuple[int, str, Any]]:
    """Only the row groups that hold the step count are read."""
    with pyarrow.parquet.ParquetFile(path) as file:
        for group in range(file.num_row_groups):
            span = file.metadata.row_group(group).column(0).statistics
            if steps is None or span.min <= steps <= span.max:
                counts, states, values = file.read_row_group(group, use_threads=False).columns
                for count, state, value in zip(counts.to_pylist(), states.to_pylist(), values, strict=True):
                    if steps in (None, count):
                        yield count, state, value.as_buffer()
