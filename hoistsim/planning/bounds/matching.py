"""The cheapest matching of rows to columns, by the Hungarian method."""

import numpy as np

from hoistsim.planning.rules.facts import Array


def prices(costs: Array) -> Array:
    """For each row. No matching costs less than the sum of these prices, and the cheapest just that."""
    size = len(costs)
    of_row, of_column = np.zeros(size, dtype=np.int64), costs.min(axis=0)
    row_of = np.full(size, -1)
    for row in range(size):
        distance, reached_by = costs[row] - of_column, np.full(size, -1)
        is_open = np.ones(size, dtype=bool)
        while True:
            # Of equally near columns, one that is still free ends the path.
            column = int(np.where(is_open, 2 * distance + (row_of >= 0), 2**62).argmin())
            is_open[column] = False
            if (other := row_of[column]) < 0:
                break
            through = distance[column] + costs[other] - of_row[other] - of_column
            nearer = is_open & (through < distance)
            distance, reached_by = np.where(nearer, through, distance), np.where(nearer, column, reached_by)
        gain = np.where(is_open, 0, distance[column] - distance)
        of_column = of_column - gain
        of_row[row_of[row_of >= 0]] += gain[row_of >= 0]
        of_row[row] = distance[column]
        while (before := reached_by[column]) >= 0:
            row_of[column], column = row_of[before], before
        row_of[column] = row
    return np.asarray(of_row + of_column)
