"""Copying between Python's buffers and the variables of DPUs."""

from __future__ import annotations

import array
import ctypes
from typing import Any, Optional, Sequence, Union

from ._library import DpuError, Set, api, check, tolerate, unsigned
from ._program import DpuSymbol

Buffer = Union[bytes, bytearray, memoryview, "array.array[Any]"]
Buffers = Union[Buffer, Sequence[Optional[Buffer]]]

_TO_DPU, _FROM_DPU = 0, 1
_ASYNC = 2


def _length(views: Sequence[memoryview], size: int | None) -> int:
    lengths = {len(view) for view in views} or {size or 0}
    if size is None and len(lengths) != 1:
        raise DpuError("the buffers differ in size")
    if size is not None and not 0 <= size <= min(lengths):
        raise DpuError(f"the size is out of range: a buffer has {min(lengths)} bytes, not {size}")
    if len(lengths) != 1:
        tolerate("UPMEM's module refuses buffers that differ in size")
    return min(lengths) if size is None else size


def _pin(view: memoryview, length: int, to_dpu: bool) -> ctypes.Array[ctypes.c_char]:
    """Bytes for C, which keep their buffer alive and in place."""
    if view.readonly and to_dpu:
        tolerate("UPMEM's module refuses a read-only buffer, such as bytes; use a bytearray")
        return (ctypes.c_char * length).from_buffer_copy(view)
    return (ctypes.c_char * length).from_buffer(view)


def transfer(
    whole: Set,
    dpus: Sequence[Set],
    to_dpu: bool,
    variable: str | DpuSymbol,
    buffers: Buffers,
    size: int | None,
    offset: int,
    queued: bool,
) -> tuple[int, object]:
    """Gives the library's status, and what must be kept alive until the transfer is done."""
    each: Any = buffers if isinstance(buffers, (list, tuple)) else [buffers]
    is_broadcast = each is not buffers and to_dpu
    if len(each) != len(dpus) and not is_broadcast:
        raise DpuError(f"{len(each)} buffers for {len(dpus)} DPUs")
    views = {n: memoryview(buffer).cast("B") for n, buffer in enumerate(each) if buffer is not None}
    length = _length(list(views.values()), size)
    if len(each) == 1 and views and len(each[0]) < length:
        tolerate("UPMEM's module takes len() of a lone buffer for its bytes; use a bytearray")
    pinned = {n: _pin(view, length, to_dpu) for n, view in views.items()}

    named = isinstance(variable, str)
    symbol = variable.encode() if isinstance(variable, str) else variable.c_symbol
    start, count = unsigned(offset, "the offset"), ctypes.c_size_t(length)
    flags = _ASYNC if queued else 0
    if is_broadcast:
        broadcast = api.dpu_broadcast_to if named else api.dpu_broadcast_to_symbol
        return broadcast(whole, symbol, start, pinned.get(0), count, flags), pinned
    for index, dpu in enumerate(dpus):
        check(api.dpu_prepare_xfer(dpu, pinned.get(index)))
    push = api.dpu_push_xfer if named else api.dpu_push_xfer_symbol
    status = push(whole, _TO_DPU if to_dpu else _FROM_DPU, symbol, start, count, flags)
    api.dpu_prepare_xfer(whole, None)
    return status, pinned
