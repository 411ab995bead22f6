"""Bounded reads and atomic writes."""

import os
import secrets
from pathlib import Path

from hoistsim.model import limits
from hoistsim.model.errors import InputError

PathLike = str | os.PathLike[str]
PICTURE_FORMATS = ("png", "svg", "pdf")


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}; check the path") from None
    return checked(data)


def checked(data: bytes) -> bytes:
    if len(data) > limits.FILE_BYTES:
        raise InputError(f"the file is over the limit of {limits.FILE_BYTES:,} bytes")
    if not data.strip():
        raise InputError("the file is empty")
    return data


def write_atomically(path: PathLike, content: bytes | str) -> None:
    """Write the whole file or leave what was there."""
    data = content.encode() if isinstance(content, str) else content
    try:
        if Path(path).is_char_device() or Path(path).is_fifo():  # A rename would replace /dev/null itself.
            Path(path).write_bytes(data)
            return
        target = Path(path).resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        scratch = target.parent / f".hoistsim-{secrets.token_hex(6)}.tmp"
        try:
            with scratch.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.is_file():
                scratch.chmod(target.stat().st_mode)
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        is_locked = isinstance(error, PermissionError) and os.path.exists(path)
        remedy = "if it is open in Excel, close it" if is_locked else "choose another place"
        raise InputError(f"{path}: cannot be written: {error.strerror}; {remedy}") from None


def name_from_file(path: PathLike) -> str:
    """For a line or product that the file leaves unnamed."""
    return "".join(filter(str.isprintable, Path(path).stem))[: limits.NAME_LENGTH].strip() or "Line"


def output_format(path: PathLike, known: tuple[str, ...]) -> str:
    """The format that the file's ending asks for."""
    ending = Path(path).suffix.lower().lstrip(".")
    if ending not in known:
        raise InputError(f"{path}: cannot tell the format; end the name in ." + " or .".join(known))
    return ending
