"""Writes the published figures beside ours into docs/validation.md: python -m studies.validation"""

from studies import pages, published
from studies.published import Figure


def _number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.4g}"


def _row(figure: Figure) -> list[str]:
    allowed = (
        "not a target"
        if figure.tolerance is None
        else f"{figure.tolerance:.1%}"
        if figure.relative
        else _number(figure.tolerance)
    )
    difference = f"{figure.difference:+.1%}" if figure.relative else _number(float(f"{figure.difference:.2g}"))
    note = ("" if figure.agrees else "**Missed.** ") + figure.note
    return [figure.name, _number(figure.printed), _number(figure.ours), difference, allowed, note]


def main() -> None:
    sections = [
        f"### {name}\n\n"
        + pages.table(["Figure", "Published", "Ours", "Difference", "Allowed", "Note"], list(map(_row, figures())))
        for name, figures in published.stocks().items()
    ]
    pages.update("validation.md", "published", "\n\n".join(sections))


if __name__ == "__main__":
    main()
