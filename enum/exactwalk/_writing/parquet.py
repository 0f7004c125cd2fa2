"""Tables as Parquet: the CSV's columns, with the numbers kept as text so that no reader rounds them."""

from array import array
from bisect import bisect_left
from collections.abc import Iterable, Iterator

from exactwalk_model.errors import LimitError, missing_extra
from exactwalk_model.numbers import size_text

from .files import Sink
from .results import Schema
from .room import require_room_with_numpy

_ADDRESS_SPACE = 4.5e8  # bytes that loading PyArrow and NumPy maps

require_room_with_numpy(_ADDRESS_SPACE, "PyArrow")
try:
    import pyarrow
    import pyarrow.parquet
    from pyarrow import compute
except ModuleNotFoundError:
    raise missing_extra("Parquet", "PyArrow", "parquet") from None

# An entry's record has these fields of 64 bits. The last says where its text ends.
_FIELDS = 4
_STEPS, _LAYER, _LEVEL, _END = range(_FIELDS)
_ENTRY_BYTES = 100  # what an entry takes in memory beside its text
_GROUP_BYTES = 16 << 20  # A row group ends with the entry that brings it to this size.
_MOST_VALUE = 2**31 - 2 * _GROUP_BYTES  # a page's size is a 32-bit number
_COPIES = 7  # of a row group: its text as it grows, the encoded and compressed pages, and the one before

_Piece = tuple[bytes | memoryview, bytes | memoryview]  # some values' text, and their records


def memory_for(longest: float, total: float) -> float:
    """Returns a bound on the memory for writing, from bounds on the bytes of the longest value and of all."""
    if longest > _MOST_VALUE:
        raise LimitError(f"format: a value may take {size_text(longest)}, and Parquet holds at most 2 GB; use csv")
    return _COPIES * min(longest + _GROUP_BYTES, 2 * total)


def write_parquet(file: Sink, schema: Schema, pieces: Iterable[_Piece]) -> None:
    """Writes a table from its values' text and records. The bytes do not depend on how those are cut into pieces."""
    steps, state, value = schema.columns
    types = pyarrow.schema([(steps, pyarrow.int64()), (state, pyarrow.string()), (value, pyarrow.string())])
    settings = {"compression": "zstd", "use_dictionary": [state], "write_statistics": [steps], "write_batch_size": 16}
    with pyarrow.parquet.ParquetWriter(file, types, **settings) as writer:
        for start, text, records in _groups(pieces):
            table = pyarrow.Table.from_arrays(_columns(schema, start, text, records), schema=types)
            writer.write_table(table, row_group_size=table.num_rows)


def _groups(pieces: Iterable[_Piece]) -> Iterator[tuple[int, bytearray, "array[int]"]]:
    """Yields row groups of whole entries: where their text starts in that of all, the text, and their records."""
    start, text, records = 0, bytearray(), array("q")

    def size(index: int) -> int:
        """Returns the bytes that the held entries take, up to and with this one."""
        return records[_FIELDS * index + _END] - start + _ENTRY_BYTES * (index + 1)

    for more_text, more_records in pieces:
        text += memoryview(more_text)
        records.frombytes(more_records)
        while records and size(len(records) // _FIELDS - 1) >= _GROUP_BYTES:
            last = bisect_left(range(len(records) // _FIELDS), _GROUP_BYTES, key=size)
            cut, end = _FIELDS * (last + 1), records[_FIELDS * last + _END]
            rest = text[end - start :]
            yield start, text, records[:cut]
            start, text, records = end, rest, records[cut:]
    if records:
        yield start, text, records


def _columns(schema: Schema, start: int, text: bytearray, records: "array[int]") -> list[pyarrow.Array]:
    """Returns a row group's columns: steps, states and values."""
    steps, layers, levels = (_integers(records[field::_FIELDS]) for field in (_STEPS, _LAYER, _LEVEL))
    if schema.target:
        states = pyarrow.repeat(str(schema.target), len(steps))
    else:
        numerals = compute.if_else(compute.less(layers, schema.whole_labels), "", levels.cast("string"))
        states = compute.binary_join_element_wise(pyarrow.array(schema.labels).take(layers), numerals, "")
    offsets = compute.subtract(_integers(array("q", [start]) + records[_END::_FIELDS]), start).cast("int32")
    _, offset_bytes = offsets.buffers()
    return [steps, states, pyarrow.StringArray.from_buffers(len(steps), offset_bytes, pyarrow.py_buffer(text))]


def _integers(values: "array[int]") -> pyarrow.Array:
    """Returns the integers as an Arrow array, without a copy."""
    return pyarrow.Array.from_buffers(pyarrow.int64(), len(values), [None, pyarrow.py_buffer(values)])


def parquet_lines(path: str, steps: int | None) -> Iterator[tuple[int, str, memoryview]]:
    """Yields (steps, state, value) for one step count or for all. It reads only the row groups that hold those."""
    with pyarrow.parquet.ParquetFile(path) as file:
        for group in range(file.num_row_groups):
            span = file.metadata.row_group(group).column(0).statistics
            if steps is None or span.min <= steps <= span.max:
                counts, states, values = file.read_row_group(group, use_threads=False).columns
                for count, state, value in zip(counts.to_pylist(), states.to_pylist(), values, strict=True):
                    if steps in (None, count):
                        yield count, state, memoryview(value.as_buffer())
