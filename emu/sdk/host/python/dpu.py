"""The core of UPMEM's Python host API, over dpu.h. `pim-emu env` puts it on the PYTHONPATH."""

from __future__ import annotations

import ctypes
import os
import sys
import tempfile
from typing import Iterator, Sequence, TextIO, Union

ALLOCATE_ALL = 0xFFFFFFFF

_SYNCHRONOUS = 1
_TO_DPU, _FROM_DPU = 0, 1

_Bytes = Union[bytes, bytearray, memoryview]
_Buffers = Union[_Bytes, Sequence[_Bytes]]


class DpuError(Exception):
    """A call of the host API failed."""


class _Set(ctypes.Structure):
    _fields_ = [("dpu", ctypes.c_void_p), ("count", ctypes.c_uint32)]


_api = ctypes.CDLL(
    os.path.join(os.path.dirname(os.environ["PIM_DPU_LIBRARY"]), "libpim_dpu_python.so")
)
_api.pim_dpu_part.restype = _Set
_api.dpu_error_to_string.restype = ctypes.c_void_p
_libc = ctypes.CDLL(None)
_libc.fdopen.restype = ctypes.c_void_p


def _check(status: int) -> None:
    if status != 0:
        text = ctypes.c_void_p(_api.dpu_error_to_string(status))
        message = ctypes.string_at(text).decode()
        _libc.free(text)
        raise DpuError(message)


class DpuSet:
    """Allocated DPUs. Iterating gives a set for each. With `log`, every launch writes there."""

    def __init__(
        self,
        nr_dpus: int = ALLOCATE_ALL,
        *,
        profile: str = "",
        binary: str | os.PathLike[str] | None = None,
        log: TextIO | None = None,
    ) -> None:
        self._log = log
        self._set = _Set()
        if not 0 <= nr_dpus <= ALLOCATE_ALL:
            raise DpuError(f"{nr_dpus} DPUs cannot be allocated")
        _check(_api.dpu_alloc(ctypes.c_uint32(nr_dpus), profile.encode(), ctypes.byref(self._set)))
        if binary is not None:
            try:
                self.load(binary)
            except DpuError:
                self.free()
                raise

    def __enter__(self) -> DpuSet:
        return self

    def __exit__(self, *exception: object) -> None:
        self.free()

    def __len__(self) -> int:
        return int(self._set.count)

    def __iter__(self) -> Iterator[DpuSet]:
        for index in range(len(self)):
            part = DpuSet.__new__(DpuSet)
            part._log = self._log
            part._set = _api.pim_dpu_part(self._set, index, False)
            yield part

    def free(self) -> None:
        _check(_api.dpu_free(self._set))

    def load(self, binary: str | os.PathLike[str]) -> None:
        _check(_api.dpu_load(self._set, os.fsencode(binary), None))

    def copy(
        self, dst: str | _Buffers, src: str | _Buffers, size: int | None = None, offset: int = 0
    ) -> None:
        """One side is a symbol's name. The other is a buffer for all DPUs, or a list with one each."""
        if isinstance(dst, str) and not isinstance(src, str):
            self._push(_TO_DPU, dst, src, size, offset)
        elif isinstance(src, str) and not isinstance(dst, str):
            self._push(_FROM_DPU, src, dst, size, offset)
        else:
            raise TypeError("exactly one side of a copy is a symbol's name")

    def _push(
        self, direction: int, symbol: str, buffers: _Buffers, size: int | None, offset: int
    ) -> None:
        each: Sequence[_Bytes]
        if isinstance(buffers, (list, tuple)):
            each = buffers
        else:
            each = [memoryview(buffers)] * (len(self) if direction == _TO_DPU else 1)  # type: ignore[arg-type]
        views = [memoryview(buffer).cast("B") for buffer in each]
        if len(views) != len(self):
            raise DpuError(f"{len(views)} buffers for {len(self)} DPUs")
        lengths = {len(view) for view in views}
        if size is None and len(lengths) != 1:
            raise DpuError("the buffers differ in size")
        length = min(lengths) if size is None else size
        if not 0 <= length <= min(lengths) or not 0 <= offset <= ALLOCATE_ALL:
            raise DpuError("the size or the offset is out of range")
        array = ctypes.c_char * length
        arrays = [
            array.from_buffer_copy(view)
            if view.readonly and direction == _TO_DPU
            else array.from_buffer(view)
            for view in views
        ]
        for dpu, buffer in zip(self, arrays):
            _check(_api.dpu_prepare_xfer(dpu._set, buffer))
        status = _api.dpu_push_xfer(
            self._set, direction, symbol.encode(), offset, ctypes.c_size_t(length), 0
        )
        _api.dpu_prepare_xfer(self._set, None)
        _check(status)

    def exec(self, log: TextIO | None = None) -> None:
        """Launches, and waits."""
        _check(_api.dpu_launch(self._set, _SYNCHRONOUS))
        stream = log if log is not None else self._log
        if stream is not None:
            self.log(stream)

    def log(self, stream: TextIO | None = None) -> None:
        """Writes what each DPU printed in its last launch."""
        with tempfile.TemporaryFile("w+", errors="replace") as text:
            file = ctypes.c_void_p(_libc.fdopen(os.dup(text.fileno()), b"w"))
            statuses = [_api.dpu_log_read(dpu._set, file) for dpu in self]
            _libc.fclose(file)
            _check(max(statuses))
            text.seek(0)
            (stream if stream is not None else sys.stdout).write(text.read())
