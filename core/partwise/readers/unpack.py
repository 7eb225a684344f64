"""Archives to the files inside them, within one budget of unpacked bytes."""

import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from partwise.errors import DataError
from partwise.readers import limits

_ZIP, _GZIP = b"PK", b"\x1f\x8b"
_ZIP_RECORDS = (b"\x03\x04", b"\x05\x06")
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
# Python inflates the other zip methods without a bound on each step's output.
_BOUNDED_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    OSError,
    NotImplementedError,
    UnicodeDecodeError,
)


@dataclass(frozen=True)
class File:
    """A file's name and its bytes, wherever they came from."""

    name: str
    content: bytes

    @classmethod
    def at(cls, path: Path) -> "File":
        try:
            limits.check_bytes(path.stat().st_size, path.name)
            with path.open("rb") as stream:
                content = stream.read(limits.MAX_BYTES + 1)  # A pipe has no size to ask for.
        except FileNotFoundError:
            raise DataError(f"There is no file '{path}'. Check the path.") from None
        except OSError as error:
            raise DataError(f"'{path}' cannot be opened: {error.strerror}.") from None
        return cls(path.name, content)

    @classmethod
    def pasted(cls, text: str, name: str = "Pasted cells") -> "File":
        return cls(name, text.encode("utf-8", "replace"))

    @property
    def is_zip(self) -> bool:
        return self.content[:2] == _ZIP and self.content[2:4] in _ZIP_RECORDS


def unpack(file: File) -> list[File]:
    """The file itself, or every file in a zip or gzip. Workbooks stay whole."""
    limits.check_bytes(len(file.content), file.name)
    return list(_Unpacker(file.name).files(file, depth=0))


def is_hidden(name: str) -> bool:
    """Whether a path is one of those that macOS and Excel leave beside real files."""
    parts = PurePosixPath(name.replace("\\", "/")).parts
    return any(part.startswith((".", "~$", "__MACOSX")) and part != ".." for part in parts)


class _Unpacker:
    def __init__(self, outermost: str) -> None:
        self.outermost = outermost
        self.bytes = 0
        self.members = 0

    def files(self, file: File, depth: int) -> Iterator[File]:
        try:
            inner = self._opened(file)
        except _DAMAGE:
            raise DataError(f"{file.name} is damaged or cut short. Download it again.") from None
        if inner is None:
            yield file
            return
        if depth >= limits.MAX_NESTING:
            raise limits.LimitError(
                f"{self.outermost} has archives inside archives, past the limit of "
                f"{limits.MAX_NESTING} deep. Unpack it and load the tables themselves."
            )
        for member in inner:
            yield from self.files(member, depth + 1)

    def _opened(self, file: File) -> list[File] | None:
        if file.content.startswith(_GZIP):
            with gzip.GzipFile(fileobj=io.BytesIO(file.content)) as stream:
                content = stream.read(limits.MAX_BYTES - self.bytes + 1)
            self._spend(len(content))
            return [File(file.name.removesuffix(".gz").removesuffix(".GZ"), content)]
        if not file.is_zip:
            return None
        with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
            members = [member for member in archive.infolist() if not member.is_dir()]
            self._admit(members, file.name)
            if _WORKBOOK_PARTS.intersection(archive.namelist()):
                return None
            return [
                File(member.filename.replace("\\", "/"), read_member(archive, member))
                for member in members
                if not is_hidden(member.filename)
            ]

    def _admit(self, members: list[zipfile.ZipInfo], name: str) -> None:
        self.members += len(members)
        if self.members > limits.MAX_MEMBERS:
            raise limits.LimitError(
                f"{self.outermost} holds more than the limit of {limits.MAX_MEMBERS:,} files. "
                "Unpack it and load only the tables you need."
            )
        self._spend(sum(member.file_size for member in members))
        if any(member.flag_bits & 1 for member in members):
            raise DataError(f"{name} is protected by a password. Unpack it and load its files.")
        if any(member.compress_type not in _BOUNDED_METHODS for member in members):
            raise DataError(f"{name} is packed in an unusual way. Unpack it and load its files.")

    def _spend(self, size: int) -> None:
        self.bytes += size
        limits.check_bytes(self.bytes, self.outermost)


def read_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    """Read no more than a member declares. One that understates its size fails its checksum."""
    with archive.open(member) as stream:
        return stream.read(member.file_size + 1)
