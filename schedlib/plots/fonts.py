"""Fonts for users' own words, in any script."""

from contextlib import suppress
from functools import cache
from typing import Any

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.text import Text


@cache
def plain_text() -> dict[str, Any]:
    """Text settings for users' words: no mathematics, and any Chinese font that is installed."""
    chinese = ("Noto Sans CJK SC", "Noto Sans CJK JP", "Microsoft YaHei", "PingFang SC", "SimHei")
    installed = font_manager.get_font_names()
    fallback = [font for font in chinese if font in installed][:1]
    return {"parse_math": False, "fontfamily": ["DejaVu Sans", *fallback, "sans-serif"]}


def add_fallback_fonts(figure: Figure) -> None:
    """Give each text an installed font for any character that the default font lacks."""
    for text in figure.findobj(Text):
        fallbacks = sorted({_family_with(character) for character in text.get_text()} - {""})
        # Users' words lose plain_text's font, which depends on the age of matplotlib's font list.
        if fallbacks or not text.get_parse_math():
            text.set_fontfamily(["DejaVu Sans", *fallbacks, "sans-serif"])


@cache
def _family_with(character: str) -> str:
    default = font_manager.get_font(font_manager.findfont("DejaVu Sans"))
    if character.isspace() or default.get_char_index(ord(character)):
        return ""
    for path in _installed():
        with suppress(OSError, RuntimeError):  # a font that matplotlib cannot draw
            if (font := font_manager.get_font(path)).get_char_index(ord(character)):
                font_manager.fontManager.addfont(path)
                chinese = font.family_name.replace("CJK JP", "CJK SC")  # Noto's file holds both
                return chinese if chinese in font_manager.get_font_names() else font.family_name
    return ""


@cache
def _installed() -> list[str]:
    """The system's font files. Matplotlib's own list misses those installed after it was made."""
    return sorted(font_manager.findSystemFonts(), key=lambda path: ("Regular" not in path, path))
