#!/usr/bin/env python3
"""layers.py BUILD: checks the rules of the layout, which docs/internals.md gives.

Run it at the top of the checkout, once the tree BUILD is built.
"""

import graphlib
import json
import os
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

# A folder may include headers only from itself and from the folders before it.
FOLDERS = ["include", "src", "emu/platform", "emu/device", "emu/native", "emu/timed",
           "emu/sdk/dpu", "emu/sdk/host", "emu/toolchain", "emu/bench", "emu/cli"]

INCLUDE = re.compile(r'^\s*#\s*include\s*"([^"]+)"', re.MULTILINE)
SYSTEM_HEADERS = (r"sys/\w+|mach\S*|unistd|pthread|sched|fcntl|dirent|ftw|spawn|dlfcn|link|elf|"
                  r"execinfo|ucontext|windows|endian|malloc|alloca|search|glob|libgen|poll|utime")
SYSTEM_WORDS = re.compile(rf"#\s*include\s*<({SYSTEM_HEADERS})\.h>|/proc/|--wrap|\b__wrap_|\b__start_|"
                          r"\b(_WIN32|__APPLE__|__linux__|__GLIBC__|__ELF__|_GNU_SOURCE)\b")


def output_of(*command: str) -> list[str]:
    return subprocess.run(command, check=True, text=True, stdout=subprocess.PIPE).stdout.splitlines()


def rank(path: str) -> int:
    return next(index for index, folder in enumerate(FOLDERS) if path.startswith(folder + "/"))


def includes_from_below(sources: list[str]) -> Iterator[str]:
    for source in sources:
        for name in INCLUDE.findall(Path(source).read_text()):
            places = (os.path.normpath(f"{folder}/{name}") for folder in (Path(source).parent, "emu"))
            header = next((place for place in places if place in sources), None)
            if header is not None and rank(header) > rank(source):
                yield f"{source} includes {header}, which comes later in the order of folders"


def knowledge_of_the_system(sources: list[str]) -> Iterator[str]:
    for source in sources:
        found = SYSTEM_WORDS.search(Path(source).read_text())
        if found is not None and not source.startswith("emu/platform/"):
            yield f"{source} has {found[0]}, which belongs in emu/platform"


def headers_named_as_public_ones(sources: list[str]) -> Iterator[str]:
    headers = [Path(source) for source in sources if source.endswith(".h")]
    public = [header for header in headers if {"include", "libc", "upmem"} & set(header.parts)]
    names = {header.name for header in public if header.parent.name in ("include", "dpu")}
    for header in headers:
        if header not in public and header.name in names:
            yield f"{header} is private, and has the name of a public header"


def calls_between_files(build: Path) -> dict[str, set[str]]:
    """For each source in emu/ that Meson compiles, those whose functions it uses."""
    definers: dict[str, set[str]] = {}
    uses: dict[str, set[str]] = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        source = os.path.relpath(build / entry["file"])
        if source.startswith("emu/") and source not in uses:
            uses[source] = set()
            for line in output_of("nm", "-gP", str(build / entry["output"])):
                name, kind = line.split()[:2]
                if kind == "T":
                    definers.setdefault(name, set()).add(source)
                elif kind == "U":
                    uses[source].add(name)
    return {source: {other for name in names if len(definers.get(name, ())) == 1 for other in definers[name]}
            for source, names in uses.items()}


def calls_in_a_circle(calls: dict[str, set[str]]) -> Iterator[str]:
    while True:
        try:
            graphlib.TopologicalSorter(calls).prepare()
            return
        except graphlib.CycleError as error:
            circle = error.args[1][::-1]
            yield "a circle of calls: " + " -> ".join(circle)
            calls[circle[0]].remove(circle[1])


def main(build: Path) -> int:
    sources = output_of("git", "ls-files", *(f"{top}/*.[ch]" for top in ("include", "src", "emu")))
    faults = [*includes_from_below(sources), *knowledge_of_the_system(sources),
              *headers_named_as_public_ones(sources), *calls_in_a_circle(calls_between_files(build))]
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])) if len(sys.argv) == 2 else __doc__)
