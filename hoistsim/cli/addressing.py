"""Which of a command's sheets each --column and --time-unit is for."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from hoistsim.cli import output
from hoistsim.files.kinds import LINE, ORDERS, Kind
from hoistsim.files.remedies import column_option, columns_of
from hoistsim.files.sheets.cells.grid import Sheet, column_letter
from hoistsim.files.sheets.lines.account import OTHER_WORDS
from hoistsim.files.sheets.tables.choices import is_for, is_letter
from hoistsim.files.sheets.tables.finding import headings_seen
from hoistsim.files.sheets.tables.reading import Choice, Reading, choice_from
from hoistsim.files.text import ignore
from hoistsim.model.errors import InputError, shown
from hoistsim.model.names import folded


@dataclass
class Told:
    """What the user has said of one file."""

    columns: list[str] = field(default_factory=list)
    time_unit: str | None = None


@dataclass(eq=False)
class SheetFile:
    """`trial` reads it quietly, and returns None if it is refused."""

    name: str
    kind: Kind
    sheets: list[Sheet]
    trial: Callable[[Told], Reading | None]
    told: Told = field(default_factory=Told)

    def trial_with(self, columns: list[str]) -> Reading | None:
        return self.trial(Told(self.told.columns + columns, self.told.time_unit))

    def choice(self, text: str) -> Choice | None:
        """None if this kind of file has no such meaning."""
        try:
            choice = choice_from(text, self.kind.meanings)
        except InputError:
            return None
        role, product = choice.heading.role, choice.heading.product
        if self.kind is LINE:
            return choice if role in self.kind.meanings or role in OTHER_WORDS else None
        names_a_station = self.kind is ORDERS and role in ("min", "max")
        return choice if role in self.kind.meanings and bool(product) == names_a_station else None

    def takes(self, text: str) -> bool:
        """Whether it has both the meaning and the column."""
        if (choice := self.choice(text)) is None:
            return False
        sheets = [own for own in self.sheets if is_for(choice, own, Reading(ignore, sheets=self.sheets))]
        width = max((len(cells) for sheet in sheets for cells in sheet.rows.values()), default=0)
        return (
            choice.column.upper() in map(column_letter, range(width)) if is_letter(choice) else bool(sheets)
        )


def address(columns: list[str], time_units: list[str], files: list[SheetFile]) -> None:
    """Fills in what each file is `told`. The line, if it is among them, comes first."""
    general_unit = _address_named_units(time_units, files)
    contested = {}
    for text in columns:
        takers = [file for file in files if file.takes(text)] or [_last_resort(text, files)]
        if len(takers) > 1 and (choice := takers[0].choice(text)) and is_letter(choice):
            contested[text] = takers
        else:
            for file in takers:
                file.told.columns.append(text)
    _address_letters(contested, files, general_unit)
    if general_unit is not None:
        _address_unit(general_unit, files)


def only_unit(time_units: list[str], file: str) -> str | None:
    """For a command with one sheet."""
    for text in time_units:
        if "!" in text and not _is_named(file, text):
            raise InputError(f"--time-unit is {shown(text)}, but the only sheet is {file}")
    return time_units[-1].rpartition("!")[2].strip("\"'") if time_units else None


def _is_named(file: str, text: str) -> bool:
    """In such as orders.csv!min."""
    return folded(text.rpartition("!")[0].strip("\"'")) in (folded(file), folded(Path(file).name))


def _address_named_units(time_units: list[str], files: list[SheetFile]) -> str | None:
    """Returns the unit that names no file."""
    for text in (own for own in time_units if "!" in own):
        named = [file for file in files if _is_named(file.name, text)]
        if not named:
            sheets = " and ".join(file.name for file in files)
            raise InputError(f"--time-unit is {shown(text)}, but the sheets are {sheets}")
        for file in named:
            file.told.time_unit = only_unit([text], file.name)
    return next((text for text in reversed(time_units) if "!" not in text), None)


def _last_resort(text: str, files: list[SheetFile]) -> SheetFile:
    """A letter may also be that of an empty column. Anything else fits no file."""
    knowing = [(file, choice) for file in files if (choice := file.choice(text))]
    for file, choice in knowing:
        if is_letter(choice) and not choice.sheet:
            return file
    if knowing:
        seen = ". ".join(f"In {file.name}, {headings_seen(file.sheets[0])}" for file, _ in knowing)
        raise InputError(f"--column {text} fits no column. {seen}")
    choice_from(text, {role: word for file in files for role, word in file.kind.meanings.items()})
    raise InputError(f"--column {text}: none of {', '.join(file.name for file in files)} has such a column")


def _address_letters(contested: dict[str, list[SheetFile]], files: list[SheetFile], unit: str | None) -> None:
    """A letter that fits several files is for one that cannot be read without it, and else for the line."""
    involved = {
        file: own for file in files if (own := [text for text in contested if file in contested[text]])
    }
    needy = [file for file, texts in involved.items() if _needs(file, texts, unit)]
    for text, takers in contested.items():
        chosen = [file for file in takers if file in needy] or _likeliest(text, takers)
        chosen = chosen[:1] if chosen[0].kind is LINE else chosen
        for file in chosen:
            file.told.columns.append(text)
        other = next((file for file in takers if file not in chosen), takers[-1])
        meaning, _, letter = text.partition("=")
        with columns_of(other.name):
            remedy = column_option(**{meaning: letter})
        names = " and ".join(file.name for file in chosen)
        output.note(f"--column {text} is taken for {names}; for {other.name} alone, write {remedy}")


def _needs(file: SheetFile, texts: list[str], unit: str | None) -> bool:
    """The line is never blamed on another file's account."""
    if file.kind is LINE:
        return file.trial(Told(file.told.columns, file.told.time_unit or unit)) is None
    return file.trial_with([]) is None and file.trial_with(texts) is not None


def _likeliest(text: str, takers: list[SheetFile]) -> list[SheetFile]:
    """Beside a list of orders, the line's own counts play no part."""
    lists = [file for file in takers if file.kind is ORDERS]
    choice = lists[0].choice(text) if lists else None
    return lists if choice and choice.heading.role == "count" else takers


def _address_unit(unit: str, files: list[SheetFile]) -> None:
    """It is for the line if some of its times state no unit, and else for the other files."""
    open_files = [file for file in files if file.told.time_unit is None]
    if open_files and open_files[0].kind is LINE:
        line = open_files.pop(0)
        reading = line.trial(Told(line.told.columns, unit))
        if reading is None or reading.has_used_time_unit or not open_files:
            line.told.time_unit = unit
            for other in open_files:
                remedy = f"--time-unit '{Path(other.name).name}!{unit}'"
                output.note(f"--time-unit {unit} is taken for {line.name}; for {other.name}, write {remedy}")
            return
    for file in open_files:
        file.told.time_unit = unit
    if not open_files:
        output.note(f"--time-unit {unit} has no effect, as every sheet has been given its own")
