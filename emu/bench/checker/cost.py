#!/usr/bin/env python3
"""cost.py [PIM_EMU]: what `pim-emu run --check` costs this computer, in CPU time and memory.

Each workload is compiled once, and then run with and without the checker. A time is the least of
three runs, as user and system seconds. The runs must be silent and agree in every counter.
"""

import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).resolve().parent
RUNS = 3

# Each with the MiB of MRAM that it goes over.
WORKLOADS = {"stream": 16, "copy": 8, "dot_product": 8, "floats": 4, "histogram": 2, "sort": 2,
             "search": 4, "heap_lists": 2, "slab_lists": 4, "stream_replayed": 16, "sort_replayed": 2}
MEMORY_MEBIBYTES = [4, 8, 16, 32]


class Run(NamedTuple):
    seconds: float
    mebibytes: float
    output: bytes


def run(*command: str) -> Run:
    environment = {**os.environ, "PIM_PROGRESS": "0"}
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, env=environment) as child:
        assert child.stdout is not None
        output = child.stdout.read()
        _, status, usage = os.wait4(child.pid, 0)
    if status != 0:
        sys.exit(f"{' '.join(command)} failed:\n{output.decode()}")
    unit = 1 if sys.platform == "darwin" else 1024
    return Run(usage.ru_utime + usage.ru_stime, usage.ru_maxrss * unit / 2**20, output)


def measure(tool: str, workload: str, mebibytes: int, runs: int) -> tuple[Run, Run]:
    with tempfile.TemporaryDirectory() as folder:
        program = f"{folder}/{workload}"
        run(tool, "run", str(HERE / "kernels/workloads.c"), f"-DWORKLOAD={workload}", f"-DMEBIBYTES={mebibytes}u",
            "-o", program)
        plain, checked = (min(run(tool, "run", program, "--stats", *option) for _ in range(runs))
                          for option in ((), ("--check",)))
    if plain.output != checked.output:
        sys.exit(f"{workload} runs differently when it is checked:\n{checked.output.decode()}")
    return plain, checked


def print_times(tool: str) -> None:
    print(f"{'workload':16} {'unchecked s':>12} {'checked s':>10} {'ratio':>6}")
    ratios: dict[str, list[float]] = {"not replayed": [], "replayed": []}
    for workload, mebibytes in WORKLOADS.items():
        plain, checked = measure(tool, workload, mebibytes, RUNS)
        ratio = checked.seconds / plain.seconds
        ratios["replayed" if workload.endswith("_replayed") else "not replayed"].append(ratio)
        print(f"{workload:16} {plain.seconds:12.2f} {checked.seconds:10.2f} {ratio:6.1f}", flush=True)
    for group, values in ratios.items():
        print(f"median of {len(values)} {group}: {statistics.median(values):.1f} times "
              f"({min(values):.1f} to {max(values):.1f})")


def print_memory(tool: str) -> None:
    print(f"\n{'MRAM MiB':>8} {'unchecked MiB':>14} {'checked MiB':>12}")
    for mebibytes in MEMORY_MEBIBYTES:
        plain, checked = measure(tool, "stream", mebibytes, 1)
        print(f"{mebibytes:8} {plain.mebibytes:14.0f} {checked.mebibytes:12.0f}", flush=True)


def main(tool: str) -> None:
    print_times(tool)
    print_memory(tool)


if __name__ == "__main__":
    if len(sys.argv) > 2 or sys.argv[1:] in (["-h"], ["--help"]):
        sys.exit(__doc__)
    main(sys.argv[1] if len(sys.argv) == 2 else str(HERE.parents[1] / "pim-emu"))
