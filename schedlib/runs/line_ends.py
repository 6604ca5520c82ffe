"""Recognise a text file after git has changed its line ends.

With `core.autocrlf`, git stores each CRLF as LF, and a clone gets LF or CRLF throughout. The hash
that was taken before can then be met only by putting the first line ends back.
"""

from collections.abc import Iterator
from itertools import accumulate, combinations, cycle, islice, pairwise

LF, CRLF = b"\n", b"\r\n"
# The search among mixed line ends stops at either limit, after a second or so.
MAX_MIXES = 2**16
MAX_MIXED_BYTES = 500_000_000


def is_text(data: bytes) -> bool:
    """Git leaves a file alone if it has a zero byte, as workbooks and UTF-16 do, or a lone CR."""
    return b"\0" not in data and data.count(b"\r") == data.count(CRLF)


def is_mixed(data: bytes) -> bool:
    """Whether a text has both kinds of line end, so that git would lose which line had which."""
    return is_text(data) and 0 < data.count(CRLF) < data.count(LF)


def with_lf(data: bytes) -> bytes:
    """A text with LF throughout. Any other file is returned as it is."""
    return data.replace(CRLF, LF) if is_text(data) else data


def usual_forms(data: bytes) -> Iterator[bytes]:
    """The file as it is, then with LF, with CRLF, and as CSV: with CRLF but LF inside quotes."""
    yield data
    if not is_text(data):
        return
    text = with_lf(data)
    yield text
    yield text.replace(LF, CRLF)
    parts = text.split(b'"')
    parts[::2] = [outside.replace(LF, CRLF) for outside in parts[::2]]
    yield b'"'.join(parts)


def mixed_forms(data: bytes) -> Iterator[bytes]:
    """A text with mixed line ends, those that switch least often between LF and CRLF first.

    Up to 16 lines that is every mix. A long table gets those with one or a few switches, such as
    come from adding rows on another system. Only tables from release 0.2 need this search.
    """
    if not is_text(data):
        return
    lines = with_lf(data).splitlines(keepends=True)
    kinds = lines, [line.replace(LF, CRLF) for line in lines]
    texts = [b"".join(kind) for kind in kinds]
    starts = [list(accumulate(map(len, kind), initial=0)) for kind in kinds]

    def mix(switches: tuple[int, ...], first: int) -> bytes:
        stretches = zip(pairwise([0, *switches, len(lines)]), cycle([first, 1 - first]))
        return b"".join(texts[k][starts[k][a] : starts[k][b]] for (a, b), k in stretches)

    later_lines = range(1, len(lines))
    mixes = (
        mix(switches, first)
        for count in later_lines
        for switches in combinations(later_lines, count)
        for first in (0, 1)
    )
    yield from islice(mixes, min(MAX_MIXES, MAX_MIXED_BYTES // max(len(data), 1)))
