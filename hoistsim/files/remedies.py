"""Names the option that says what a column is, as its user would write it."""

from hoistsim.model.options import option

_FLAG = "--column"


class _Meanings(dict[str, str]):
    """A dictionary in Python, and `min=C` in words."""

    def __str__(self) -> str:
        return ", ".join(f"{meaning}={column}" for meaning, column in self.items())


def column_option(**columns: str) -> str:
    """Such as `--column min=C` or `columns={'min': 'C'}`; without arguments, the option's name alone."""
    name = option("columns", flag=_FLAG)
    if not columns:
        return name
    if name == _FLAG:  # A flag is repeated for each column.
        return " ".join(f"{_FLAG} {meaning}={column}" for meaning, column in columns.items())
    return option("columns", _Meanings(columns))


def either_meaning(one: str, other: str, column: str) -> str:
    """Such as `--column max=C or ignore=C`."""
    second = column_option(**{other: column}).removeprefix(f"{_FLAG} ")
    return f"{column_option(**{one: column})} or {second}"
