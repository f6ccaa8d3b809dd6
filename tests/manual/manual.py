#!/usr/bin/env python3
"""Checks the manual, in a checkout or in an installed copy.

manual.py links ROOT   Every link in ROOT's pages leads to a file below ROOT, and to a heading in it.
manual.py guide PAGE   Follows the guide's numbered steps in the working directory.

In the guide, a block of code in any language but these two is a file, named in its first line:
  sh       Commands that must all succeed.
  console  Commands after "$ ", each followed by lines that it must print, in which "..." stands
           for anything. Such a session shows a bug being found, so its last command must fail.
"""
import re
import shlex
import subprocess
import sys
from pathlib import Path

CODE_BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def prose(page):
    return CODE_BLOCK.sub("", page.read_text(encoding="utf-8"))


def anchors(page):
    headings = re.findall(r"^#+ (.*)$", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def check_links(root):
    pages = sorted(root.glob("*.md")) + sorted(root.glob("docs/*.md"))
    links = [(page, link) for page in pages for link in re.findall(r"\]\(([^)]*)\)", prose(page))]
    problems = [] if links else [f"{root} has no page with a link"]
    for page, link in links:
        if re.match("https?://", link):
            continue
        path, _, anchor = link.partition("#")
        target = (page.parent / path).resolve() if path else page
        if root not in target.parents or not target.exists():
            problems.append(f"{page}: {link} leads to no file of the project")
        elif anchor and anchor not in anchors(target):
            problems.append(f"{page}: {link} leads to no heading")
    return problems


def session_script(session):
    """Gives the shell commands that replay a console block and compare what it prints."""
    script = []
    for line in session.splitlines():
        if line.startswith("$ "):
            script.append(f"status=0; {{ {line[2:]}\n}} >printed 2>&1 || status=$?; cat printed")
        else:
            pattern = ".*".join(re.sub(r"[][\\.*^$]", r"\\\g<0>", part) for part in line.split("..."))
            script.append(f"grep -qx -e {shlex.quote(pattern)} printed")
    return "\n".join(script) + "\ntest $status != 0\n"


def follow_guide(page):
    text = page.read_text(encoding="utf-8")
    script = ""
    for language, code in CODE_BLOCK.findall(text[text.index("\n## 1. "):]):
        if language == "sh":
            script += code
        elif language == "console":
            script += session_script(code)
        else:
            Path(code.split()[1]).write_text(code, encoding="utf-8")
    status = subprocess.run(["sh", "-exc", script], check=False).returncode
    return [] if status == 0 else [f"{page}: the last command above failed"]


if __name__ == "__main__":
    check = {"links": check_links, "guide": follow_guide}[sys.argv[1]]
    sys.exit("\n".join(check(Path(sys.argv[2]).resolve())) or 0)
