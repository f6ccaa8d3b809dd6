#!/usr/bin/env python3
"""Prints a C header with a digest of the files that it is given."""

import hashlib
import pathlib
import sys

digest = hashlib.sha256(b"".join(pathlib.Path(name).read_bytes() for name in sys.argv[1:]))
print(f'#define PIM_PASSES_DIGEST "{digest.hexdigest()}"')
