"""The cffi side of the compiled engine: one job, and the numbers or text that it gives."""

import time
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import partial
from math import inf
from typing import Any, NamedTuple, Protocol, TypeAlias

from exactwalk_model.errors import ExactwalkError, LimitError
from exactwalk_model.lowering.blueprint import UNBOUNDED, target_data
from exactwalk_model.walk.states import State
from exactwalk_model.walk.target import Target

from .._native import ffi, lib
from .._structure import Structure
from .._writing.layouts import Layout
from .._writing.printer import CompiledPieces, Piece, layout_structure
from .._writing.results import Entry, Progress
from .._writing.room import TRIFLING_BYTES, require_memory
from .query import Query
from .threads import ahead, aside

ROUTINES = {
    "sweep": lib.EW_SWEEP,
    "tiled sweep": lib.EW_TILED_SWEEP,
    "closed row": lib.EW_CLOSED_ROW,
    "step recurrence": lib.EW_STEP_RECURRENCE,
    "power recurrence": lib.EW_POWER_RECURRENCE,
    "binary splitting": lib.EW_BINARY_SPLITTING,
    "powering": lib.EW_POWERING,
    "modular powering": lib.EW_MODULAR_POWERING,
    "level sum": lib.EW_LEVEL_SUM,
    "sparse sweep": lib.EW_SPARSE_SWEEP,
}
STEPPING = ("sweep", "tiled sweep", "sparse sweep")  # the routines that make every row
PlanData: TypeAlias = dict[str, Any]  # an ew_plan of walk.h as plain data

_NUMBER_BYTES, _LIMB_BYTES = 200, 16  # a bound on a gmpy2 number: its objects, and a limb above and one below the bar
_EXPONENT_BYTES = 50  # a bound on one exponent of a term in several parameters, with its share of their tuple
_COPY_BYTES = 50  # the least that the engine allows for a coefficient of a copy
_NO_LIMIT = 2**62  # bytes; with this, only the process's own limits count

# These bear only on speed, and on how soon Ctrl-C is noticed.
_BIG_NUMBER = 2e6  # bits; from here one GMP operation can outlast a slice
_BITS_A_DIGIT = 4
_BIG_POWERING = 2e7  # bytes; a job of powering that needs more multiplies polynomials that are as slow
_BIG_SPARSE = 2e8  # bytes; in a sparse sweep that needs more, one state's sum can take as long
_THREAD_SECONDS = 2e-3  # less writing is not worth a thread
_SLOW_WRITING = 0.1  # from this share of the time on, the writing runs beside the engine
_BUSY_WRITING = 0.4  # and from this share on, the engine leaves it a core


class EngineEstimate(Protocol):
    """The engine's ew_estimate, whose fields walk.h explains."""

    seconds: float
    limit: float
    memory: float
    result: float
    bits: float
    text: float
    longest: float


class CompiledPlan(NamedTuple):
    """An ew_plan that the engine can read."""

    pointer: object
    structure: Structure | None = None  # keeps it alive, unless it is built in

    @staticmethod
    def of(data: PlanData) -> "CompiledPlan":
        """Returns the plan that this data describes."""
        structure = Structure("ew_plan", data)
        return CompiledPlan(structure.pointer, structure)


def builtin_plan(fingerprint: str) -> CompiledPlan | None:
    """Returns the plan that was compiled with the engine for the walk with this fingerprint, if there is one."""
    pointer = lib.ew_builtin_plan(fingerprint.encode())
    return CompiledPlan(pointer) if pointer else None


class Job:
    """One job of the engine, whose results can be read once: as text if it is `printed`, and otherwise as entries.

    If `digits` is not 0, the compiled printer rounds to so many.
    """

    def __init__(self, query: Query, plan: CompiledPlan | None, printed: bool, digits: int = 0) -> None:
        self._query = query
        self.leaves_a_core = False  # while this is set, the text is made with one thread less
        model = Structure("ew_model", query.counted_model.blueprint.data)
        # As gmpy2 numbers there is the batch in hand, and the one before that the caller still holds.
        copies = 0 if printed else min(2, len(query.steps)) + query.resources.held
        self._term_bytes = _NUMBER_BYTES  # beside its limbs
        if packing := query.packing:
            self._term_bytes += _EXPONENT_BYTES * len(packing.names)
            copies *= self._term_bytes / _COPY_BYTES
        request = Structure("ew_query", _query_data(query) | {"printed": printed, "copies": copies, "digits": digits})
        handle, estimate = ffi.new("ew_job **"), ffi.new("ew_estimate *")
        _check(lib.ew_job_new(handle, estimate, model.pointer, plan.pointer if plan else ffi.NULL, request.pointer))
        # The job reads the model and the plan for as long as it lives, so its destructor keeps them alive.
        self._handle = ffi.gc(handle[0], lambda job, alive=(model, plan): lib.ew_job_free(job))
        self.estimate: EngineEstimate = estimate
        self.routine = next(name for name, number in ROUTINES.items() if number == estimate.routine)
        has_big_numbers = max(estimate.bits, _BITS_A_DIGIT * digits) > _BIG_NUMBER
        most_memory = {"powering": _BIG_POWERING, "modular powering": _BIG_POWERING, "sparse sweep": _BIG_SPARSE}
        self._long_operations = has_big_numbers or estimate.memory > most_memory.get(self.routine, inf)

    @property
    def done(self) -> float:
        """The share of the work that is done."""
        return float(lib.ew_job_progress(self._handle))

    def entries(self, progress: Progress | None = None) -> Iterator[Entry]:
        """Yields the results as entries."""
        for entries in self.entry_slices():
            if progress:
                progress(self.done)
            yield from entries

    def pieces(self, layout: Layout, progress: Progress | None = None) -> CompiledPieces:
        """Returns the results as text."""

        def start(descriptor: int) -> Iterator[Piece]:
            for pieces in self.text_slices(layout, descriptor):
                if progress:
                    progress(self.done)
                yield from pieces

        return CompiledPieces(start)

    def entry_slices(self) -> Iterator[Iterable[Entry]]:
        """Works in short slices, and yields the entries of each. Those can be read only until the next slice."""
        from .number_reader import NumberReader

        reader, found = NumberReader(self._handle), ffi.new("ew_entry_info *")
        layers, target, packing = self._query.model.shown_layers, self._query.target, self._query.packing
        given = 0.0  # bytes since the free memory was last looked at

        def ready_entries() -> Iterator[Entry]:
            nonlocal given
            for index in range(lib.ew_job_entries(self._handle)):
                lib.ew_job_entry(found, self._handle, index)
                size = found.length * (_LIMB_BYTES * found.limbs + self._term_bytes)
                given += size
                if given > TRIFLING_BYTES:
                    self._require_room(size)
                    given = 0
                coefficients = reader.coefficients(index, found.length, found.limbs, found.integral)
                entry = Entry(found.steps, target or State(layers[found.layer], found.level), coefficients)
                if packing:
                    entry = packing.unpacked(entry, ffi.unpack(found.powers, found.length) if found.powers else None)
                yield entry

        advance = partial(lib.ew_job_advance, self._handle)
        while (status := _check(aside(advance) if self._long_operations else advance())) != lib.EW_DONE:
            yield ready_entries() if status == lib.EW_OK else ()

    def text_slices(self, layout: Layout, descriptor: int = -1) -> Iterator[list[Piece]]:
        """Works in short slices, and yields the text of each. What the engine wrote to the descriptor is left out.

        Once the caller's writing is seen to be slow, the engine works on in a thread of its own meanwhile.
        """
        packing = self._query.packing
        style = Structure("ew_layout", layout.data() | packing.layout_data()) if packing else layout_structure(layout)
        if self._long_operations:  # their thread may outlive the file
            descriptor = -1
        printer = ffi.gc(lib.ew_printer_new(self._handle, style.pointer, descriptor), lib.ew_printer_free)
        pieces, count = ffi.new("ew_piece **"), ffi.new("size_t *")
        writing, start = 0.0, time.perf_counter()

        def writing_exceeds(share: float) -> bool:
            return writing > _THREAD_SECONDS + share * (time.perf_counter() - start)

        def slices(in_turn: bool, alive: object = (self._handle, style)) -> Iterator[list[Piece]]:
            while True:
                is_busy = self.leaves_a_core or (in_turn and writing_exceeds(_BUSY_WRITING))
                status = _check(lib.ew_printer_advance(pieces, count, printer, in_turn, is_busy))
                if status == lib.EW_DONE:
                    return
                ready = pieces[0][0 : count[0]] if status == lib.EW_OK else ()
                yield [_piece(piece) for piece in ready if piece.length]

        def all_slices() -> Iterator[list[Piece]]:
            engine_writes, has_one_thread = descriptor >= 0, self._query.resources.threads == 1
            if not self._long_operations:
                for unwritten in slices(in_turn=False):
                    engine_writes = engine_writes and not unwritten
                    yield unwritten
                    if not (has_one_thread or engine_writes) and writing_exceeds(_SLOW_WRITING):
                        break
                else:
                    return
            yield from ahead(slices(in_turn=True), lib.EW_SETS - 1)

        for unwritten in all_slices():
            made = time.perf_counter()
            yield unwritten
            writing += time.perf_counter() - made

    def _require_room(self, size: float) -> None:
        """Checks that so many more bytes are free. The caller may be keeping all that it is given, and GMP would abort.

        What the caller keeps does not count against `max_memory`, and a caller who gives that overrules what is free.
        """
        rest = self.estimate.memory * (1 - self.done)
        limit = _NO_LIMIT if self._query.resources.max_memory else None
        require_memory(size + rest + 2 * TRIFLING_BYTES, "with the results so far, the job", limit)


def stepping_estimate(query: Query, digits: int = 0) -> EngineEstimate:
    """Returns the engine's estimate for stepping on the terms that Python's own numbers would have."""
    routine = "sparse sweep" if query.packing else "sweep"
    return Job(query.forcing(routine=routine), None, printed=False, digits=digits).estimate


def widened(plain: EngineEstimate, columns: float) -> EngineEstimate:
    """Returns the estimate for entries that are each as large as so many of these."""
    kept = {"seconds": plain.seconds, "limit": plain.limit, "memory": plain.memory, "bits": plain.bits}
    wider = {"result": columns * plain.result, "text": columns * plain.text, "longest": columns * plain.longest}
    estimate: EngineEstimate = ffi.new("ew_estimate *", kept | wider)
    return estimate


def _piece(piece: Any) -> Piece:
    """Returns an ew_piece's text and records, which stay in the engine's buffers."""
    records = ffi.buffer(piece.records, piece.records_count * ffi.sizeof("ew_record")) if piece.records_count else b""
    return Piece(ffi.buffer(piece.text, piece.length), records)


def _query_data(query: Query) -> dict[str, object]:
    """Returns the fields of an ew_query that do not depend on what becomes of the results."""
    data: dict[str, object] = {
        "first": query.steps[0],
        "last": query.steps[-1],
        "every": query.steps.step,
        "rows": query.target is None,
        **target_data(query.model, query.target or Target()),
        "alpha": None if query.alpha is None else _hexadecimal(query.alpha),
        "scale": _hexadecimal(query.scale),
        "max_level": UNBOUNDED if query.max_level is None else query.max_level,
        "routine": ROUTINES[query.forced.routine] if query.forced.routine else lib.EW_CHEAPEST,
        "threads": query.resources.threads,
        "vector": query.forced.vector,
        "memory": query.resources.max_memory or 0,
    }
    if packing := query.packing:
        data |= {"terms": packing.term_bounds._asdict(), "monomial_width": packing.monomial_width}
    return data


def _hexadecimal(number: Fraction) -> str:
    return f"{number.numerator:#x}/{number.denominator:#x}"


def _check(status: int) -> int:
    """Returns the engine's status, unless that is an error, which is raised."""
    if status == lib.EW_NO_MEMORY:
        raise LimitError("the job ran out of memory")
    if status == lib.EW_TOO_LARGE:
        raise LimitError(
            "the weights or their common denominator grow too large at the levels that the job could reach; "
            "ask for fewer steps"
        )
    if status in (lib.EW_BAD_QUERY, lib.EW_NOT_APPLICABLE):
        raise ExactwalkError("the compiled routine cannot answer this query")
    return status
