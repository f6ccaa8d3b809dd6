"""The C library: its structures, and how its errors and warnings reach Python."""

from __future__ import annotations

import ctypes
import os
import warnings
from ctypes import POINTER, c_bool, c_char_p, c_int, c_size_t, c_uint8, c_uint16, c_uint32, c_void_p

ALLOCATE_ALL = 0xFFFFFFFF


class DpuError(Exception):
    """A call of the host API failed."""


class _Ranks(ctypes.Structure):
    _fields_ = [("nr_ranks", c_uint32), ("ranks", c_void_p)]


class Set(ctypes.Structure):
    _fields_ = [("kind", c_int), ("list", _Ranks), ("dpu", c_void_p)]


class Symbol(ctypes.Structure):
    _fields_ = [("address", c_uint32), ("size", c_uint32)]


class _NamedSymbol(ctypes.Structure):
    _fields_ = [("name", c_char_p), ("value", c_uint32), ("size", c_uint32)]


class _Symbols(ctypes.Structure):
    _fields_ = [("nr_symbols", c_uint32), ("map", POINTER(_NamedSymbol))]


class Program(ctypes.Structure):
    """The start of struct dpu_program_t."""

    _fields_ = [("nr_threads_enabled", c_uint8), ("symbols", POINTER(_Symbols))]


class _Sizes(ctypes.Structure):
    _fields_ = [
        ("nr_threads", c_uint32),
        ("nr_registers", c_uint32),
        ("nr_atomic_bits", c_uint32),
        ("iram_size", c_uint16),
        ("mram_size", c_uint32),
        ("wram_size", c_uint32),
    ]


class Context(ctypes.Structure):
    _fields_ = [
        ("info", _Sizes),
        ("iram", c_void_p),
        ("mram", POINTER(c_uint8)),
        ("wram", POINTER(c_uint32)),
        ("thread_arrays", c_void_p * 5),
        ("nr_of_running_threads", c_uint8),
        ("scheduling", c_void_p),
        ("faults", c_bool * 3),
        ("fault_threads", c_uint8 * 3),
        ("bkp_fault_id", c_uint32),
        ("pim_program", c_void_p),
        ("pim_program_bytes", c_uint32),
    ]


Callback = ctypes.CFUNCTYPE(c_int, Set, c_uint32, c_void_p)


def _open() -> ctypes.CDLL:
    archive = os.environ.get("PIM_DPU_LIBRARY")
    if archive is None:
        raise ImportError('the dpu module needs: eval "$(pim-emu env)"')
    folder = os.path.join(os.path.dirname(archive), "pim-upmem", "lib")
    name = "libdpu.so" if os.path.exists(os.path.join(folder, "libdpu.so")) else "libdpu.dylib"
    return ctypes.CDLL(os.path.join(folder, name))


api = _open()
api.pim_dpu_part.restype = Set
api.dpu_error_to_string.restype = c_void_p
api.pim_dpu_log_text.restype = c_void_p
api.dpu_get_program.restype = POINTER(Program)
api.pim_strict.restype = c_bool
api.dpu_get_id.restype = c_uint32
_libc = ctypes.CDLL(None)


def check(status: int) -> None:
    if status != 0:
        text = c_void_p(api.dpu_error_to_string(status))
        message = ctypes.string_at(text).decode()
        _libc.free(text)
        raise DpuError(message)


def tolerate(reason: str) -> None:
    """For what UPMEM's module refuses: a warning, or with PIM_STRICT=1 an error."""
    if api.pim_strict():
        raise DpuError(reason)
    warnings.warn(reason, RuntimeWarning)


def unsigned(value: int, what: str) -> c_uint32:
    if not 0 <= value <= ALLOCATE_ALL:
        raise DpuError(f"{what} is out of range: {value}")
    return c_uint32(value)


def log_of(dpu: Set) -> str:
    """What one DPU printed in its last launch, under the SDK's heading."""
    length = c_size_t()
    text = c_void_p(api.pim_dpu_log_text(dpu, ctypes.byref(length)))
    if not text:
        raise DpuError("no program is loaded")
    printed = ctypes.string_at(text, length.value).decode(errors="replace")
    _libc.free(text)
    return f"=== DPU#{api.dpu_get_id(c_void_p(dpu.dpu)):#x} ===\n{printed}"
