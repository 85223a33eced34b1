from packedbed.presentation.blocks import Paragraph, Table, Verbatim, WideTable, as_html, as_text

TEXT = "<img src=x>\x1b[2J"
BLOCKS = [
    Paragraph(TEXT, first=TEXT),
    Table([TEXT, ""], [[1.0, TEXT]], wraps=True),
    WideTable({TEXT: [TEXT]}, {TEXT: TEXT}, []),
    Verbatim(TEXT),
]


def test_text_stays_text_in_a_notebook():
    page = as_html(BLOCKS)
    assert "<img" not in page
    assert page.count("&lt;img src=x&gt;") == 8


def test_text_cannot_steer_a_terminal():
    assert "\x1b" not in as_text(BLOCKS)
