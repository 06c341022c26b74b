"""What differs on Windows, whose shells leave wildcards, ~ and %NAME% to the program."""

import glob
import os
import re
import sys
from pathlib import Path

IS_WINDOWS = sys.platform == "win32"


def expanded(word: str) -> list[str]:
    """The paths that a word of the command line stands for. One that exists stands for itself."""
    if not IS_WINDOWS or os.path.lexists(word):
        return [word]
    word = re.sub(r"%([^%]+)%", lambda name: os.environ.get(name[1], name[0]), word)
    if re.match(r"~($|[\\/])", word):
        word = f"{Path.home()}{word[1:]}"
    if "*" not in word and "?" not in word:
        return [word]
    # Brackets are plain characters in a Windows name.
    matches = glob.glob(word.replace("[", "[[]"), recursive=True)  # noqa: PTH207
    return sorted(matches) or [word]
