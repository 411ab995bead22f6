"""A table to a list of orders.

Start at `orders_from_sheets` in `read.py`, which calls on these:

    header_rows.py     the header, from `headings.py`, which knows the words of `words.toml`
    columns.py         the product, and the roles that only a column's `values.py` settle
    rows.py            orders among totals and remarks; `status.py` leaves out those that are done
    quantities.py      loads or pieces
    times.py           releases and due times, from `time_columns.py`, `dates.py` and `bare_numbers.py`
    names.py, priorities.py, soaks.py
    leftovers.py       refuses what was not read but may count
"""
