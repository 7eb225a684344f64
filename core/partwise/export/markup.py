"""A slide's words as HTML, for the Present page and the report. web/slides.css styles them."""

from html import escape

from partwise.export.slide import Slide, Table


def heading_markup(slide: Slide, now: str = "") -> str:
    """`now` is the computed title, where the analyst's was written for other numbers."""
    update = f"<p><b>Now:</b> {escape(now)}</p>" if now else ""
    if slide.trial:
        update += f'<p class="pw-trial"><b>What if</b> {escape(slide.trial)}</p>'
    if slide.warning:
        update += f'<p class="pw-warning"><b>Warning</b> {escape(slide.warning)}</p>'
    return (
        f'<header class="pw-heading"><h2>{escape(slide.title)}</h2>'
        f"{update}<p>{escape(slide.subtitle)}</p></header>"
    )


def figures_markup(slide: Slide) -> str:
    """The key numbers and the table."""
    cards = "".join(
        f"<div><span>{escape(number.label)}</span><strong>{escape(number.value)}</strong>"
        f"<small>{escape(number.detail)}</small></div>"
        for number in slide.numbers
    )
    numbers = f'<div class="pw-numbers">{cards}</div>' if cards else ""
    table = table_markup(slide.table) if slide.table else ""
    return f'<div class="pw-figures">{numbers}{table}</div>'


def footer_markup(slide: Slide, credit: str) -> str:
    note = f"<p>{escape(slide.note)}</p>" if slide.note else ""
    return f'<footer class="pw-footer">{note}<p>{escape(credit)}</p></footer>'


def table_markup(table: Table) -> str:
    def row(cells: tuple[str, ...], tag: str, kind: str = "") -> str:
        kinds = ["pw-words"] * table.text_columns + ["pw-figure"] * len(cells)
        inner = "".join(
            f'<{tag} class="{own}">{escape(cell)}</{tag}>'
            for cell, own in zip(cells, kinds, strict=False)
        )
        return f'<tr class="{kind}">{inner}</tr>'

    body = "".join(
        row(cells, "td", "pw-total" * (number in table.totals))
        for number, cells in enumerate(table.rows)
    )
    head = row(table.header, "th")
    return f'<table class="pw-table"><thead>{head}</thead><tbody>{body}</tbody></table>'
