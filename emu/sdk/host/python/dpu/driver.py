"""Sets of DPUs."""

from __future__ import annotations

import ctypes
import os
import sys
import warnings
from typing import IO, Any, Callable, Iterator, Mapping, Optional, Sequence, Union

from ._context import DpuContext, checkpoint_flags
from ._jobs import Jobs
from ._library import ALLOCATE_ALL, Context, DpuError, Program, Set, api, check, log_of, unsigned
from ._program import DpuProgram, DpuSourceProgram, DpuSymbol, DpuVariable, build
from ._transfer import Buffers, transfer

__all__ = [
    "ALLOCATE_ALL",
    "DpuContext",
    "DpuError",
    "DpuProgram",
    "DpuSet",
    "DpuSymbol",
    "DpuVariable",
]

DpuCopyBuffer = Union[str, DpuSymbol, Buffers]
DpuBinaryProgram = Union[str, "os.PathLike[str]", bytes, bytearray, memoryview]
DpuLogs = Union[IO[str], Sequence[Optional[IO[str]]], Mapping["DpuSet", IO[str]]]

_ASYNCHRONOUS, _SYNCHRONOUS = 0, 1


class _BadCopy(DpuError, TypeError):
    """Programs catch this failure as either of the two base classes."""


def _is_data(value: object) -> bool:
    first: Any = value[0] if isinstance(value, list) and value else value
    try:
        memoryview(first)
    except TypeError:
        return False
    return True


class DpuSet:
    """Allocated DPUs, or one of their ranks or DPUs. Iterating gives a set for each DPU.

    The variables of the loaded program are attributes: `dpus.name = buffer` copies to them, and
    `dpus.name` gives a DpuVariable.

    `log` is a stream, or a list with one for each DPU, to which every launch that is waited for
    writes. With `async_mode`, copies, launches and calls join the queues unless they say otherwise.
    """

    def __init__(
        self,
        nr_dpus: int | None = None,
        nr_ranks: int | None = None,
        profile: str = "",
        binary: DpuBinaryProgram | None = None,
        c_source: DpuSourceProgram | None = None,
        asm_source: DpuSourceProgram | None = None,
        log: DpuLogs | None = None,
        async_mode: bool | None = False,
    ) -> None:
        if nr_dpus is not None and nr_ranks is not None:
            raise DpuError("give nr_dpus or nr_ranks, not both")
        allocate = api.dpu_alloc if nr_ranks is None else api.dpu_alloc_ranks
        count = next(n for n in (nr_ranks, nr_dpus, ALLOCATE_ALL) if n is not None)
        whole = Set()
        check(allocate(unsigned(count, "the count"), profile.encode(), ctypes.byref(whole)))
        self._become(whole, Jobs(whole), bool(async_mode))
        try:
            self._divide()
            for dpu, stream in self._streams(log).items():
                dpu._log = stream
            if binary is not None or c_source is not None or asm_source is not None:
                self.load(binary, c_source, asm_source)
        except BaseException:
            self.free()
            raise

    def _become(self, c_set: Set, jobs: Jobs, async_mode: bool) -> None:
        self._dpus: list[DpuSet] = []
        self._ranks: list[DpuSet] = []
        self._program: DpuProgram | None = None  # only a single DPU's set has a program and a log
        self._log: IO[str] | None = None
        self._jobs = jobs
        self._async_mode = async_mode
        self.c_set = c_set

    def _parts(self, by_rank: bool) -> list[DpuSet]:
        count = ctypes.c_uint32()
        counter = api.dpu_get_nr_ranks if by_rank else api.dpu_get_nr_dpus
        check(counter(self.c_set, ctypes.byref(count)))
        parts = [DpuSet.__new__(DpuSet) for _ in range(count.value)]
        for index, part in enumerate(parts):
            c_set = api.pim_dpu_part(self.c_set, index, by_rank)
            part._become(c_set, self._jobs, self._async_mode)
        return parts

    def _divide(self) -> None:
        self._ranks = self._parts(by_rank=True)
        for rank in self._ranks:
            rank._ranks, rank._dpus = [rank], rank._parts(by_rank=False)
            self._dpus += rank._dpus
            for dpu in rank._dpus:
                dpu._ranks, dpu._dpus = [rank], [dpu]

    def __enter__(self) -> DpuSet:
        return self

    def __exit__(self, *exception: object) -> None:
        self.free()

    def __len__(self) -> int:
        return len(self._dpus)

    def __iter__(self) -> Iterator[DpuSet]:
        return iter(self._dpus)

    def dpus(self) -> list[DpuSet]:
        return self._dpus

    def ranks(self) -> list[DpuSet]:
        return self._ranks

    def free(self) -> None:
        check(api.dpu_free(self.c_set))
        self._jobs.close()

    # ---- Programs and their variables ----

    def load(
        self,
        binary: DpuBinaryProgram | None = None,
        c_source: DpuSourceProgram | None = None,
        asm_source: DpuSourceProgram | None = None,
    ) -> DpuProgram:
        """Takes a program's path or bytes; or else sources, as paths or open files, to compile."""
        if (binary is None) == (c_source is None and asm_source is None):
            raise DpuError("give either a binary or sources")
        if binary is None:
            binary = build(c_source, asm_source)
        elif isinstance(binary, bytes) and b"\0" not in binary:
            binary = os.fsdecode(binary)  # every program has a zero byte, and no path does
        loaded = ctypes.POINTER(Program)()
        if isinstance(binary, (bytes, bytearray, memoryview)):
            file = bytes(binary)
            size = ctypes.c_size_t(len(file))
            self._jobs.check(api.dpu_load_from_memory(self.c_set, file, size, ctypes.byref(loaded)))
        else:
            self._jobs.check(api.dpu_load(self.c_set, os.fsencode(binary), ctypes.byref(loaded)))
        program = DpuProgram(loaded)
        for dpu in self._dpus:
            dpu._program = program
        return program

    def _variable(self, name: str) -> DpuSymbol | None:
        """None unless a program of the set has the name."""
        programs = {dpu._program for dpu in self._dpus}
        found = [program.get_symbol(name) for program in programs if program is not None]
        if any(found) and len(programs) != 1:
            raise DpuError(f"'{name}': the DPUs did not get their programs from one load")
        return found[0] if found else None

    def __getattr__(self, name: str) -> Any:
        is_ready = "c_set" in self.__dict__ and not name.endswith("__")
        symbol = self._variable(name) if is_ready else None
        if symbol is None:
            raise AttributeError(f"'{name}' is no attribute of a DpuSet, and no __host variable")
        views = [memoryview(bytearray(symbol.size())) for _ in self._dpus]
        self.copy(views, symbol, async_mode=False)
        return DpuVariable(views)

    def __setattr__(self, name: str, value: Any) -> None:
        is_own = "c_set" not in self.__dict__ or name in self.__dict__
        symbol = None if is_own else self._variable(name)
        if symbol is not None:
            self.copy(symbol, value)
            return
        if not is_own and _is_data(value):
            warnings.warn(f"no DPU gets '{name}': their program has no such variable", stacklevel=2)
        super().__setattr__(name, value)

    # ---- Jobs ----

    def _is_queued(self, async_mode: bool | None) -> bool:
        return self._async_mode if async_mode is None else async_mode

    def copy(
        self,
        dst: DpuCopyBuffer,
        src: DpuCopyBuffer,
        size: int | None = None,
        offset: int = 0,
        async_mode: bool | None = None,
    ) -> None:
        """One side is a variable's name or symbol. The other is a buffer for all DPUs, or a list
        with one for each, in which None leaves a DPU out."""
        variable: Any
        buffers: Any
        to_dpu = isinstance(dst, (str, DpuSymbol))
        if to_dpu == isinstance(src, (str, DpuSymbol)):
            raise _BadCopy("exactly one side of a copy is a symbol's name")
        variable, buffers = (dst, src) if to_dpu else (src, dst)
        dpus = [dpu.c_set for dpu in self._dpus]
        queued = self._is_queued(async_mode)
        status, kept = transfer(self.c_set, dpus, to_dpu, variable, buffers, size, offset, queued)
        if queued:
            self._jobs.keep(kept)
        self._jobs.check(status)

    def exec(self, log: DpuLogs | None = None, async_mode: bool | None = None) -> None:
        """Launches. If it waits, it then writes the logs that have a stream."""
        queued = self._is_queued(async_mode)
        self._jobs.check(api.dpu_launch(self.c_set, _ASYNCHRONOUS if queued else _SYNCHRONOUS))
        if not queued:
            self._write_logs(log, None)

    def call(
        self,
        fn: Callable[[DpuSet, int, Any], object],
        arg: Any,
        async_mode: bool | None = None,
        is_blocking: bool = True,
        single_call: bool = False,
    ) -> None:
        """Calls fn(rank, index, arg) for each rank, or with `single_call` once for the set."""

        def deliver(index: int) -> None:
            is_whole = single_call or index == ALLOCATE_ALL
            fn(self if is_whole else self._ranks[index], index, arg)

        self._jobs.call(self.c_set, deliver, self._is_queued(async_mode), is_blocking, single_call)

    def sync(self) -> None:
        """Waits for the queued jobs."""
        self._jobs.sync(self.c_set)

    # ---- Logs and checkpoints ----

    def _streams(self, log: DpuLogs | None) -> dict[DpuSet, IO[str]]:
        given: Any = log
        if isinstance(given, Mapping):
            streams = {dpu: stream for part, stream in given.items() for dpu in part}
        elif isinstance(given, (list, tuple)):
            if len(given) != len(self):
                raise DpuError(f"{len(given)} logs for {len(self)} DPUs")
            streams = dict(zip(self._dpus, given))
        else:
            streams = dict.fromkeys(self._dpus, given)
        if not all(stream is None or hasattr(stream, "write") for stream in streams.values()):
            raise DpuError("a log is an object with a write method")
        return {dpu: stream for dpu, stream in streams.items() if stream is not None}

    def _write_logs(self, log: DpuLogs | None, default: IO[str] | None) -> None:
        streams = self._streams(log)
        for dpu in self._dpus:
            stream = streams.get(dpu, default if dpu._log is None else dpu._log)
            if stream is not None:
                stream.write(log_of(dpu.c_set))

    def log(self, stream: DpuLogs | None = None) -> None:
        """Writes what each DPU printed in its last launch; by default to the set's own streams,
        or else to standard output."""
        self._write_logs(stream, sys.stdout)

    def checkpoint(self, iram: bool = True, mram: bool = True, wram: bool = True) -> DpuContext:
        """Saves a checkpoint. The set must be one DPU."""
        context = Context()
        flags = checkpoint_flags(iram, mram, wram)
        check(api.dpu_checkpoint_save(self.c_set, flags, ctypes.byref(context)))
        return DpuContext(context)

    def restore(
        self, context: DpuContext, iram: bool = True, mram: bool = True, wram: bool = True
    ) -> None:
        flags = checkpoint_flags(iram, mram, wram)
        check(api.dpu_checkpoint_restore(self.c_set, flags, ctypes.byref(context.c_ctx)))
        loaded = api.dpu_get_program(ctypes.c_void_p(self.c_set.dpu))
        if iram and (self._program is None or not self._program.is_at(loaded)):
            self._program = DpuProgram(loaded)
