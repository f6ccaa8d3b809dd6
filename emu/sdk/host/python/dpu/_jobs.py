"""What an allocation's queued jobs need from Python: live buffers, and callbacks."""

from __future__ import annotations

import atexit
import ctypes
import threading
from typing import Callable

from ._library import Callback, Set, api, check

_ASYNC, _NONBLOCKING, _SINGLE_CALL = 1, 2, 4
_FAILED = 1


class Jobs:
    def __init__(self, whole: Set) -> None:
        self._whole = whole
        self._in_use: dict[int, object] = {}
        self._raised: list[BaseException] = []
        self._calling: list[int] = []  # a thread for each callback in progress
        atexit.register(self._finish)

    def _finish(self) -> None:
        """No job may outlive the interpreter whose objects it uses."""
        if self._in_use:
            api.dpu_sync(self._whole)

    def close(self) -> None:
        """Called once the allocation is freed, when no job can use a buffer or callback any more."""
        atexit.unregister(self._finish)
        self._in_use.clear()

    def keep(self, used: object) -> None:
        """Keeps a job's object alive until the whole allocation has been waited for."""
        self._in_use[id(used)] = used

    def check(self, status: int) -> None:
        """An exception in a callback comes out of the call that reports its failure."""
        if status != 0 and self._raised:
            first = self._raised[0]
            self._raised.clear()
            raise first
        check(status)

    def call(
        self, c_set: Set, function: Callable[[int], None], queued: bool, blocking: bool, single: bool
    ) -> None:
        def deliver(_part: Set, index: int, _argument: object) -> int:
            self._calling.append(threading.get_ident())
            try:
                function(index)
            except BaseException as error:
                self._raised.append(error)
                return _FAILED
            finally:
                self._calling.remove(threading.get_ident())
            return 0

        callback = Callback(deliver)
        flags = _ASYNC * queued | _NONBLOCKING * (not blocking) | _SINGLE_CALL * single
        status = api.dpu_callback(c_set, callback, ctypes.c_void_p(), flags)
        if queued:
            self.keep(callback)
        self.check(status)

    def sync(self, c_set: Set) -> None:
        earlier = list(self._in_use)
        status = api.dpu_sync(c_set)
        covers_all = max(c_set.list.nr_ranks, 1) == self._whole.list.nr_ranks
        if covers_all and threading.get_ident() not in self._calling:
            for key in earlier:
                self._in_use.pop(key, None)
        # A non-blocking callback fails no job.
        self.check(status or _FAILED * bool(self._raised))
