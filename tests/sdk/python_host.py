"""The Python host API against kernels/echo.c, which is built as ./echo."""

import io
import struct

from dpu import DpuError, DpuSet


def refused(call, *arguments):
    try:
        call(*arguments)
    except DpuError as error:
        return str(error)
    raise AssertionError("not refused")


log = io.StringIO()
with DpuSet(3, binary="echo", log=log) as dpus:
    dpus.copy("input", bytearray(struct.pack("<II", 8, 0)))
    dpus.copy("__sys_used_mram_end", [bytearray(struct.pack("<Q", 1000 * n)) for n in range(3)])
    dpus.exec()
    results = [bytearray(8) for _ in dpus]
    dpus.copy(results, "kept")
    assert [struct.unpack("<Q", result)[0] for result in results] == [132, 1132, 2132]
    assert log.getvalue() == "".join(f"=== DPU#{n:#x} ===\nlaunch 101\n" for n in range(3))
    assert "multiples of 8" in refused(dpus.copy, "kept", bytearray(4))
    assert "1 buffers for 3" in refused(dpus.copy, bytearray(8), "kept")
    assert "out of range" in refused(dpus.copy, results, "kept", 16)
    dpus.copy("input", bytearray(4))
    assert "faulted" in refused(dpus.exec)
assert "does not take" in refused(dpus.exec)
print("done")
