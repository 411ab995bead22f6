"""Lines, schedules, plans and orders in CSV, TSV and workbooks.

A file passes through these rooms in turn, and none imports a later one:

    cells/      bytes to a grid of cells
    headings/   what the words over a column mean
    tables/     the tables on a grid, and their cells as numbers and times
    lines/, orders/, moves/    tables to a `Line`, to orders, or to a schedule or a plan
"""
