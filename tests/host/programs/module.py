"""The Python API against ./worker."""

import array
import gc
import io
import os
import struct
import threading
import warnings

import dpu
from dpu import DpuContext, DpuError, DpuSet, DpuSymbol


def word(value):
    return bytearray(struct.pack("<I", value))


def raised(kind, call, *arguments, **named):
    try:
        call(*arguments, **named)
    except kind as error:
        return str(error)
    raise AssertionError("nothing was raised")


def variables_are_attributes(dpus):
    dpus.input = word(4)
    dpus.dpus()[65].input = word(5)
    dpus.exec()
    assert dpus.total.uint32() == [250] * 65 + [200]
    assert dpus.ranks()[1].dpus()[1].total.int32() == 200
    dpus.block = [array.array("d", [0.5, 1.5, 2.5, 3.5])] * 66
    assert list(dpus.dpus()[7].block.double()) == [0.5, 1.5, 2.5, 3.5]
    assert "no __host variable" in raised(AttributeError, getattr, dpus, "absent")
    with warnings.catch_warnings(record=True) as caught:
        dpus.inptu = word(1)
    assert "no DPU gets 'inptu'" in str(caught[0].message)


def symbols_and_lists(dpus, program):
    block = program.get_symbol("block")
    assert block.size() == 32 and program.get_symbol("absent") is None
    assert "total" in program.fetch_all_symbols() and "hidden" not in program.fetch_all_symbols()
    second = DpuSymbol("second", (block.value() + 8, 8))
    dpus.copy(second, [None] * 65 + [bytearray(8)])
    assert [rank.block.double()[-1][1] for rank in dpus.ranks()] == [1.5, 0.0]
    assert "one side" in raised(DpuError, dpus.copy, "block", "total")


def what_upmem_refuses(dpus):
    os.environ["PIM_STRICT"] = "1"
    assert "read-only" in raised(DpuError, dpus.copy, "input", bytes(4))
    assert "len()" in raised(DpuError, dpus.copy, "input", array.array("I", [4]))
    os.environ["PIM_STRICT"] = "0"
    with warnings.catch_warnings(record=True) as caught:
        dpus.copy("input", bytes(word(4)))
    assert "read-only" in str(caught[0].message)


def queues_keep_their_buffers(dpus):
    door = threading.Event()
    seen = {}

    def collect(rank, index, into):
        totals = [bytearray(4) for _ in rank]
        rank.copy(totals, "total")
        into[index] = totals

    dpus.call(lambda *_: door.wait(), None, async_mode=True)
    dpus.copy("total", word(1), async_mode=True)
    dpus.exec(async_mode=True)
    dpus.call(collect, seen, async_mode=True)
    dpus.call(lambda whole, _, into: into.update(whole=whole), seen, True, single_call=True)
    gc.collect()
    litter = [word(9) for _ in range(1000)]
    assert not seen and litter
    door.set()
    dpus.sync()
    assert seen == {0: [word(251)] * 64, 1: [word(251)] * 2, "whole": dpus}
    dpus.ranks()[0].call(lambda *_: 1 // 0, None, async_mode=True)
    raised(ZeroDivisionError, dpus.sync)
    dpus.sync()


def logs_and_checkpoints():
    first, second, third = io.StringIO(), io.StringIO(), io.StringIO()
    with open("worker", "rb") as file:
        binary = bytearray(file.read())
    with DpuSet(2, binary=binary, log=[first, second]) as dpus:
        one, other = dpus
        dpus.exec()
        dpus.log({other: third})
        assert first.getvalue() == "=== DPU#0x0 ===\ninput 1\n" * 2
        assert second.getvalue() == third.getvalue() == "=== DPU#0x1 ===\ninput 1\n"
        one.total = word(7)
        context = DpuContext.from_buffer(one.checkpoint(mram=False).serialize())
        assert context.mram() is None and 7 in context.wram()
        assert "not supported" in raised(DpuError, getattr, context, "threads")
        other.restore(context, mram=False)
        assert dpus.total.uint32() == [7, 7]


def source_is_compiled():
    source = io.StringIO("#include <defs.h>\n__host int x; int main(void) { x = -3; return 0; }")
    with DpuSet(nr_ranks=1, c_source=source, async_mode=True) as dpus:
        dpus.exec()
        assert dpus.x.int32() == [-3] * 64
    assert "not both" in raised(DpuError, DpuSet, 1, 1)
    assert "not supported" in raised(ImportError, getattr, dpu, "disasm")


warnings.simplefilter("always")
with DpuSet(nr_dpus=66) as everything:
    loaded = everything.load("worker")
    variables_are_attributes(everything)
    symbols_and_lists(everything, loaded)
    what_upmem_refuses(everything)
    queues_keep_their_buffers(everything)
logs_and_checkpoints()
source_is_compiled()
print("done")
