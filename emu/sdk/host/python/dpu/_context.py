"""A checkpoint of one DPU."""

from __future__ import annotations

import ctypes
from typing import NoReturn

from ._library import Context, DpuError, api, check, unsigned


def checkpoint_flags(iram: bool, mram: bool, wram: bool) -> int:
    return 1 | (2 if iram else 0) | (8 if mram else 0) | (16 if wram else 0)


class DpuContext:
    """A DPU's program and memories between two launches. The state of its threads is not kept."""

    def __init__(self, c_ctx: Context) -> None:
        self.c_ctx = c_ctx
        self._release = api.dpu_checkpoint_free
        self._address = ctypes.byref(c_ctx)

    def __del__(self) -> None:
        self._release(self._address)

    def __getattr__(self, name: str) -> NoReturn:
        if name in ("threads", "iram", "atomic_bits", "bkp_fault", "dma_fault", "mem_fault"):
            raise DpuError(f"DpuContext.{name} is not supported")
        raise AttributeError(f"'DpuContext' object has no attribute '{name}'")

    @staticmethod
    def from_buffer(buf: bytes | bytearray | memoryview) -> DpuContext:
        data = bytes(buf)
        context = Context()
        size = unsigned(len(data), "the buffer's size")
        check(api.dpu_checkpoint_deserialize(data, size, ctypes.byref(context)))
        return DpuContext(context)

    def serialize(self) -> bytearray:
        size = ctypes.c_uint32(api.dpu_checkpoint_get_serialized_context_size(self._address))
        data = bytearray(size.value)
        start = ctypes.c_void_p(ctypes.addressof(ctypes.c_char.from_buffer(data)))
        check(api.dpu_checkpoint_serialize(self._address, ctypes.byref(start), ctypes.byref(size)))
        return data

    def mram(self) -> list[int] | None:
        """Its bytes, or None if it was not saved."""
        return self.c_ctx.mram[: self.c_ctx.info.mram_size] if self.c_ctx.mram else None

    def wram(self) -> list[int] | None:
        """Its 32-bit words, or None if it was not saved."""
        return self.c_ctx.wram[: self.c_ctx.info.wram_size] if self.c_ctx.wram else None
