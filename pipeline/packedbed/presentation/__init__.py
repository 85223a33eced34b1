"""How numbers and results are shown: in a terminal, a notebook and a page."""
