#!/usr/bin/env python3
"""first_commands.py BUILD FOLDER: copies compile_commands.json from BUILD to FOLDER, with only the
first command for each source, and prints those sources."""

import json
import os
import sys
from pathlib import Path


def main(build: Path, folder: Path) -> None:
    first: dict[str, object] = {}
    for command in json.loads((build / "compile_commands.json").read_text()):
        first.setdefault(os.path.relpath(build / command["file"]), command)
    (folder / "compile_commands.json").write_text(json.dumps(list(first.values())))
    print(*first, sep="\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
