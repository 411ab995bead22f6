"""File formats to a grid of cells, and back. Nothing here knows what a cell means.

Start at `grid.py`, which has `Sheet` and `Cell`. `delimited.py` reads text, and `workbook.py` hands a
workbook to `xlsx.py`, `xls.py` or `ods.py`. Those three share `number_formats.py` and `visible.py`,
as does `web_page.py`, for HTML that is saved as a workbook.
"""
