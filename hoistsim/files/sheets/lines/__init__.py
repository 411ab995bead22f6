"""Tables to a `Line`, and in `template.py`, back.

Start at `line_from_sheets` in `read.py`. `worksheets.py` says which worksheet is what. Routes are read by
`recipes.py`, stations by `station_columns.py`, and the hoist by `settings.py`.
"""
