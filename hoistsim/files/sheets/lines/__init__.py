"""Tables to a `Line`, and back.

Start at `line_from_sheets` in `read.py`, which calls on these:

    worksheets.py        which worksheet is what
    settings.py          the hoist; its measured times are in `empty_times.py`
    products.py          all recipes; `ends.py` adds places to load and unload
    recipes.py           one table's routes, from its `columns.py`, `rows.py` and `windows.py`
    window_text.py       the ways to write a window in a cell
    stations.py          which stations a cell means
    station_values.py    what columns say of stations; `placing.py` fills in what they leave out

`account.py` puts the reading into words, and `template.py` writes a line's worksheets.
"""
