"""Takes a change back out of a text that may have been edited elsewhere since."""

from difflib import SequenceMatcher


def undone(before: str, after: str, now: str) -> str | None:
    """`now` without the change from `before` to `after`. None if the lines of that change were edited too."""
    if now == after:
        return before
    old, new, lines = (text.splitlines(keepends=True) for text in (before, after, now))
    untouched = SequenceMatcher(None, new, lines, autojunk=False).get_matching_blocks()
    changes = [each for each in SequenceMatcher(None, new, old, autojunk=False).get_opcodes() if each[0] != "equal"]
    for _, start, end, old_start, old_end in reversed(changes):
        # Lines that the change removed go back under the line that they followed, so that one must stand too.
        top = start if end > start else max(start - 1, 0)
        block = next((each for each in untouched if each.a <= top and end <= each.a + each.size), None)
        if block is None or _takes_a_header_from_later_keys(new[start:end], lines[end + block.b - block.a :]):
            return None
        lines[start + block.b - block.a : end + block.b - block.a] = old[old_start:old_end]
    return "".join(lines)


def _takes_a_header_from_later_keys(removed: list[str], following: list[str]) -> bool:
    """A key that was typed under a new [[finding]] would otherwise fall to the one above it."""
    next_statement = next((line for line in map(str.strip, following) if line and not line.startswith("#")), "[")
    return any(line.startswith("[") for line in removed) and not next_statement.startswith("[")
