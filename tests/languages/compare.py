"""Compares a generated parser with a language's own, on real files and on cut and damaged copies of them."""

import argparse
import ast
import random
import re
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable
from pathlib import Path

DAMAGED_COPIES = 3000
LEAST_AGREEMENT = 0.99

# Only files up to this size are damaged, as a larger one takes longer and shows no more.
DAMAGED_BYTES = 30_000

# The complaints of `luac` and `ast.parse` that are not about the grammar. They can hide a later syntax error, so such
# a copy counts neither way.
BEYOND_SYNTAX = re.compile(
    "no visible label|break outside|already defined|jumps into the scope|const variable|outside a vararg"
    "|unknown attribute|escape too large|f-string|unicode error|cannot mix bytes|bytes can only contain"
    "|unknown encoding|codec can't decode"
)

PIECE = re.compile(rb"\w+|\n[ \t]*|[^\w\s]", re.ASCII)

# Gives the reason for which it refuses a file, or None.
Reference = Callable[[Path], str | None]


def ask_python(path: Path) -> str | None:
    try:
        with warnings.catch_warnings(action="ignore"):
            ast.parse(path.read_bytes())
    except (SyntaxError, ValueError) as error:
        return str(error)
    return None


def ask_program(*command: str) -> Reference:
    def ask(path: Path) -> str | None:
        ran = subprocess.run([*command, path], capture_output=True, check=False, timeout=120)
        if ran.returncode not in (0, 1):
            sys.exit(f"{command[0]} crashed on {path}")
        return (ran.stdout + ran.stderr).decode(errors="replace").strip() if ran.returncode else None

    return ask


def is_utf8(text: bytes) -> bool:
    return text.decode(errors="replace").encode() == text


def damage(text: bytes, rng: random.Random) -> bytes:
    """Cuts the text short, or deletes, doubles, inserts or replaces a word, a sign or a line end."""
    pieces = list(PIECE.finditer(text))
    piece, other = rng.choice(pieces), rng.choice(pieces).group()
    before, this, after = text[: piece.start()], piece.group(), text[piece.end() :]
    choices = [b"", after, this + b" " + this + after, other + b" " + this + after, other + after]
    return before + rng.choice(choices)


def compare_whole(ours: Reference, files: list[Path]) -> bool:
    refused = 0
    for path in files:
        if (reason := ours(path)) is not None:
            print(f"refused: {reason:.300}")
            refused += 1
    print(f"{len(files) - refused} of {len(files)} valid files are accepted")
    return refused == 0


def compare_damaged(ours: Reference, theirs: Reference, files: list[Path]) -> bool:
    rng = random.Random(0)
    texts = [text for text in map(Path.read_bytes, files) if len(text) <= DAMAGED_BYTES and PIECE.search(text)]
    agreed = counted = invalid = 0
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "copy")
        for _ in range(DAMAGED_COPIES):
            copy.write_bytes(damage(rng.choice(texts), rng))
            their_reason = theirs(copy)
            if their_reason is not None and BEYOND_SYNTAX.search(their_reason):
                continue
            our_reason = ours(copy)
            counted += 1
            invalid += their_reason is not None
            if (our_reason is None) == (their_reason is None):
                agreed += 1
            else:
                who = "we" if their_reason is None else "they"
                print(f"only {who} refuse: {our_reason or their_reason:.300}")
    print(f"{agreed} of {counted} damaged copies get the same verdict; {invalid} are invalid")
    return agreed >= LEAST_AGREEMENT * counted


def main() -> int:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("parser", help="the generated parser, as a program")
    arguments.add_argument("folder", type=Path)
    arguments.add_argument("--luac", help="compare Lua files with this program, and not Python files with `ast`")
    options = arguments.parse_args()
    ours = ask_program(options.parser)
    theirs = ask_program(options.luac, "-p") if options.luac else ask_python
    found = sorted(options.folder.rglob("*.lua" if options.luac else "*.py"))
    # Python also reads files that declare another encoding. A generated parser takes UTF-8 only.
    files = [path for path in found if is_utf8(path.read_bytes()) and theirs(path) is None]
    if not files:
        sys.exit(f"there are no valid files in {options.folder}")
    results = [compare_whole(ours, files), compare_damaged(ours, theirs, files)]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
