#!/usr/bin/env python3
"""Finds in the sources which of the allocator's names a native build has to change.

rename.py wrapped WRAPPERS...
    Prints a compiler flag for each pim_unwrapped_NAME that the wrappers use. Compiled with these,
    the allocator's pim_NAME gets that name, and the wrappers define the public one around it.

rename.py copy PREFIX HEADER SOURCE...
    Writes a header that turns each pim_NAME that the sources define into PREFIX_NAME. With it
    several designs, and the user's own, link into one program.
"""

import re
import sys
from pathlib import Path

# A definition at file scope starts in the first column. Its name comes before the first of ([;=
DEFINITION = re.compile(r"^(?=\w)(?!static|typedef|extern)[\w *]*?\bpim_(\w+) *[(\[;=]", re.MULTILINE)
UNWRAPPED = re.compile(r"\bpim_unwrapped_(\w+)")


def names_in(paths: list[str], pattern: "re.Pattern[str]") -> list[str]:
    texts = (Path(path).read_text(encoding="utf-8") for path in paths)
    return sorted({name for text in texts for name in pattern.findall(text)})


def print_wrapped(wrappers: list[str]) -> None:
    for name in names_in(wrappers, UNWRAPPED):
        print(f"-Dpim_{name}=pim_unwrapped_{name}")


def write_copy(prefix: str, header: Path, sources: list[str]) -> None:
    text = f"#define PIM_RENAMED(suffix) {prefix}##suffix\n"
    for name in names_in(sources, DEFINITION):
        text += f"#define pim_{name} {prefix}_{name}\n"
    # A header that is left alone causes no recompiling.
    if not header.exists() or header.read_text(encoding="utf-8") != text:
        header.write_text(text, encoding="utf-8")


def main(arguments: list[str]) -> None:
    if len(arguments) >= 2 and arguments[0] == "wrapped":
        print_wrapped(arguments[1:])
    elif len(arguments) >= 4 and arguments[0] == "copy":
        write_copy(arguments[1], Path(arguments[2]), arguments[3:])
    else:
        sys.exit(__doc__)


if __name__ == "__main__":
    main(sys.argv[1:])
