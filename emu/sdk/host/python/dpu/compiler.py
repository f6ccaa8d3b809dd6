"""Compiling C for a DPU from Python."""

from __future__ import annotations

import os
import subprocess
from typing import Mapping, Sequence

O0 = "-O0"
O1 = "-O1"
O2 = "-O2"
O3 = "-O3"
Os = "-Os"
Oz = "-Oz"

_DPU_TARGET = "dpu-upmem-dpurte"


def getDpuArchVersion(target: str | None) -> str | None:
    """The DPU model that $DPU_ARCH_VERSION names, by default v1A; None for another target."""
    return (os.environ.get("DPU_ARCH_VERSION") or "v1A") if target == _DPU_TARGET else None


class Compiler:
    """A clang at `path`. With `verbose`, it shows its commands and their output."""

    def __init__(self, path: str, target: str | None = None, verbose: bool = False) -> None:
        self.path = path
        self.target = target
        self.verbose = verbose

    def compile(
        self,
        sources: str | Sequence[str],
        output: str | None = None,
        includes: Sequence[str] = (),
        defines: Mapping[str, object] | None = None,
        options: Sequence[str] = (),
        target: str | None = None,
        opt_lvl: str | None = None,
        debug: bool = True,
        verbose: bool = False,
    ) -> subprocess.CompletedProcess[str]:
        """Raises subprocess.CalledProcessError if the compiler fails."""
        target = target or self.target
        model = getDpuArchVersion(target)
        # In the SDK, plain clang is the DPU's compiler.
        program = f"{_DPU_TARGET}-clang" if model and self.path == "clang" else self.path
        flags = [
            target and f"--target={target}",
            model and f"-mcpu={model}",
            opt_lvl,
            "-g" if debug else None,
            *(f"-D{k}" if v is None else f"-D{k}={v}" for k, v in (defines or {}).items()),
            *(f"-I{folder}" for folder in includes),
            *([sources] if isinstance(sources, str) else sources),
            *options,
            output and f"-o{output}",
        ]
        command = [program, *filter(None, flags)]
        shown = verbose or self.verbose
        if shown:
            print(*command, flush=True)
        return subprocess.run(command, check=True, text=True, capture_output=not shown)


DEFAULT_DPU_COMPILER = Compiler(f"{_DPU_TARGET}-clang", _DPU_TARGET)
