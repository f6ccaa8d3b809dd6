"""Programs, their symbols, and the values of their variables."""

from __future__ import annotations

import ctypes
import os
import tempfile
from typing import IO, Any, Sequence, Union

from . import compiler
from ._library import Program, Symbol, api, unsigned

DpuSourceFile = Union[IO[str], str, "os.PathLike[str]"]
DpuSourceProgram = Union[DpuSourceFile, Sequence[DpuSourceFile]]


class DpuSymbol:
    """A name with an address and a size."""

    def __init__(self, name: str, c_symbol: Symbol | tuple[int, int]) -> None:
        self.name = name
        if not isinstance(c_symbol, Symbol):
            address, size = c_symbol
            c_symbol = Symbol(unsigned(address, "the address"), unsigned(size, "the size"))
        self.c_symbol = c_symbol

    def value(self) -> int:
        return int(self.c_symbol.address)

    def size(self) -> int:
        return int(self.c_symbol.size)


class DpuProgram:
    """The symbols of a loaded program that the host may use."""

    def __init__(self, c_program: ctypes._Pointer[Program]) -> None:
        self.c_program = c_program
        api.dpu_take_program_ref(c_program)
        self._release = api.dpu_free_program
        table = c_program.contents.symbols.contents
        self.symbols: dict[str, DpuSymbol] = {}
        for entry in table.map[: table.nr_symbols]:
            name = os.fsdecode(entry.name)
            self.symbols.setdefault(name, DpuSymbol(name, (entry.value, entry.size)))

    def __del__(self) -> None:
        self._release(self.c_program)

    def is_at(self, c_program: ctypes._Pointer[Program]) -> bool:
        return ctypes.addressof(c_program.contents) == ctypes.addressof(self.c_program.contents)

    def get_symbol(self, symbol: str) -> DpuSymbol | None:
        found = Symbol()
        if api.dpu_get_symbol(self.c_program, symbol.encode(), ctypes.byref(found)) != 0:
            return None
        return DpuSymbol(symbol, found)

    def fetch_all_symbols(self) -> dict[str, DpuSymbol]:
        return self.symbols


def _sole(items: Sequence[Any]) -> Any:
    return items[0] if len(items) == 1 else items


class DpuVariable:
    """A variable's bytes on each DPU of a set.

    Each method gives a list with an entry for each DPU, and an entry is a sequence of numbers.
    Where a list or a sequence has one item, that item stands in its place.
    """

    def __init__(self, contents: list[memoryview]) -> None:
        self.contents = contents

    def _as(self, code: Any) -> Any:
        return _sole([_sole(view.cast(code)) for view in self.contents])

    def data(self) -> Any:
        return _sole(self.contents)

    def int8(self) -> Any:
        return self._as("b")

    def uint8(self) -> Any:
        return self._as("B")

    def int16(self) -> Any:
        return self._as("h")

    def uint16(self) -> Any:
        return self._as("H")

    def int32(self) -> Any:
        return self._as("i")

    def uint32(self) -> Any:
        return self._as("I")

    def int64(self) -> Any:
        return self._as("q")

    def uint64(self) -> Any:
        return self._as("Q")

    def float(self) -> Any:
        return self._as("f")

    def double(self) -> Any:
        return self._as("d")


def _paths(sources: DpuSourceProgram | None, folder: str, suffix: str) -> list[str]:
    """Writes the sources that are open files into the folder."""
    listed: Any = sources if isinstance(sources, (list, tuple)) else [sources]
    paths = []
    for index, source in enumerate(listed):
        if isinstance(source, (str, os.PathLike)):
            paths.append(os.fspath(source))
        elif source is not None:
            paths.append(os.path.join(folder, f"source{index}{suffix}"))
            with open(paths[-1], "w") as copy:
                copy.write(source.read())
    return paths


def build(c_source: DpuSourceProgram | None, asm_source: DpuSourceProgram | None) -> bytes:
    """Compiles and links the sources, and gives the program's file."""
    with tempfile.TemporaryDirectory() as folder:
        output = os.path.join(folder, "program")
        compiler.DEFAULT_DPU_COMPILER.compile(
            _paths(c_source, folder, ".c") + _paths(asm_source, folder, ".S"),
            output,
            options=["-nostartfiles"] if c_source is None else [],
            opt_lvl=compiler.O2,
        )
        with open(output, "rb") as program:
            return program.read()
