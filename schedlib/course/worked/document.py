"""Fill a template in wording/ with numbers. The result is Markdown, with a plain-text form."""

import re
import textwrap
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import Any

from ...core.text import NOT_MATHEMATICS, text_table
from .exact import tex

MATHEMATICS = re.compile(r"(\$\$?)(.+?)\1")
NO_BREAK = "\N{NO-BREAK SPACE}"
# The text form is ASCII, which every console can print. Other commands only lose their backslash.
BRACKETS = {r"\left": "", r"\right": "", r"\lceil ": "ceil(", r" \rceil": ")", r"\frac": ""}
SIGNS = {
    "}{": "}/{",
    r"\cdot": "*",
    r"\le": "<=",
    r"\ge": ">=",
    r"\ldots": "...",
    "^*": "*",
    r"\to": "->",
}
LETTERS = {r"\bar p": "pbar", r"\bar u": "ubar", r"\bar c": "cbar", r"\var": "", "\\": ""}


@dataclass(frozen=True, eq=False, repr=False)
class Document:
    """Prose, tables and $ mathematics. Jupyter typesets it, and `str()` gives it as text."""

    markdown: str

    def _repr_markdown_(self) -> str:
        return self.markdown

    def __repr__(self) -> str:
        return "\n\n".join(map(_block_text, self.markdown.split("\n\n"))).replace(NO_BREAK, " ")


def fill(template: str, **values: Any) -> str:
    """The Markdown of a template, in which <<x>> is a value and a line with % is a statement."""
    text = _templates().get_template(f"{template}.jinja").render(values)
    return re.sub(r"\n{3,}", "\n\n", text).strip()


def verbatim(name: str) -> str:
    """A user's text, which neither Markdown, a browser nor MathJax will interpret."""
    safe = "".join(c if c.isalnum() else f"&#{ord(c)};" for c in name)
    return name if safe == name else f'<span class="{NOT_MATHEMATICS}">{safe}</span>'


@cache
def _templates() -> Any:
    import jinja2

    def load(name: str) -> str:
        # Jinja's own line statements would swallow the blank lines that end Markdown's blocks.
        source = (Path(__file__).with_name("wording") / name).read_text(encoding="utf-8")
        return re.sub(r"(?m)^% (.*\n)", r"{% \1 %}", source)

    def bracketed(x: Fraction) -> str:
        return tex(x) if re.fullmatch(r"[\d.]+(\\ldots)?", tex(x)) else rf"\left({tex(x)}\right)"

    templates = jinja2.Environment(
        loader=jinja2.FunctionLoader(load),
        variable_start_string="<<",  # TeX needs the braces
        variable_end_string=">>",
        undefined=jinja2.StrictUndefined,
        finalize=lambda value: tex(value) if isinstance(value, Fraction) else value,
    )
    templates.filters["tex"], templates.filters["base"] = tex, bracketed
    templates.filters["signed"] = lambda x: bracketed(x) if x < 0 else x
    return templates


def _block_text(block: str) -> str:
    """A table, heading, displayed formula or paragraph as text. No formula breaks over lines."""
    text = re.sub(r"</?span[^>]*>", "", block)
    text = MATHEMATICS.sub(lambda found: _spell(found[2]).replace(" ", NO_BREAK), text)
    if block.startswith("|"):
        rows = (row.split("|")[1:-1] for row in text.split("\n"))
        head, _, *body = ([_restore_names(cell.strip()) for cell in row] for row in rows)
        return text_table(dict(zip(head, zip(*body))))
    if block.startswith("#"):
        return text.lstrip("# ").upper()
    if block.startswith("$$"):
        return f"    {text}"
    return textwrap.fill(_restore_names(text), 100, break_long_words=False, break_on_hyphens=False)


def _restore_names(text: str) -> str:
    """Undo `verbatim`."""
    return re.sub(r"&#(\d+);", lambda found: chr(int(found[1])), text)


def _spell(formula: str) -> str:
    """TeX as ASCII, such as (n - j)/2 for a fraction."""
    for command, spelling in (BRACKETS | SIGNS | LETTERS).items():
        formula = formula.replace(command, spelling)
    while "{" in formula:  # from the innermost braces outwards
        formula = re.sub(r"(_|sqrt|)\{([^{}]*)\}", _without_braces, formula)
    return formula


def _without_braces(group: re.Match[str]) -> str:
    """Braces become brackets, except round a subscript, or round one symbol that is no root."""
    command, inside = group.groups()
    bare = command == "_" or (not command and re.fullmatch(r"[\w.]+", inside))
    return command + (inside if bare else f"({inside})")
