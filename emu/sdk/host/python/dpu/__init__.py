"""UPMEM's Python host API, over dpu.h. `pim-emu env` puts it on the PYTHONPATH."""

from .driver import ALLOCATE_ALL, DpuContext, DpuError, DpuSet, DpuSymbol

__all__ = ["ALLOCATE_ALL", "DpuContext", "DpuError", "DpuSet", "DpuSymbol"]


def __getattr__(name: str) -> object:
    if name in ("disasm", "ffi", "isa", "vpd"):
        raise ImportError(f"dpu.{name} of UPMEM's SDK is not supported")
    raise AttributeError(f"module 'dpu' has no attribute '{name}'")
