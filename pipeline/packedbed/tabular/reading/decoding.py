"""From a path to bytes, and from bytes to text."""

import codecs
import re
import unicodedata
import warnings
from pathlib import Path

from packedbed.errors import PackedbedError, PackedbedWarning
from packedbed.tabular.reading.limits import MAX_FILE_MB, MEGABYTE, check_limit

# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_OTHER_CODE_PAGES = ["cp1251", "cp1253", "gbk", "cp932", "cp949", "cp950"]
_SAMPLE_LENGTH = 65_536
_CONTROL = re.compile(rb"[\x01-\x08\x0e-\x19\x1c-\x1f]")
_WESTERN = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(128, 256)
}


def read_text(path: str | Path) -> str:
    """The text of a file in UTF-8, UTF-16 or a Windows code page, with newlines for line ends."""
    return decode(read_bytes(path), str(path))


def read_bytes(path: str | Path) -> bytes:
    """The content of a file that is within the size limit."""
    file = Path(path)
    try:
        if file.is_dir():
            raise PackedbedError(f"{path}: this is a folder, not a file")
        size = file.stat().st_size
        check_limit(path, size / MEGABYTE, MAX_FILE_MB, "MB")
        with file.open("rb") as stream:
            # A pipe reports no size.
            content = stream.read(size or MAX_FILE_MB * MEGABYTE + 1)
    except FileNotFoundError:
        raise PackedbedError(f"{path}: no such file") from None
    except OSError as error:
        raise PackedbedError(f"{path}: cannot be read: {error.strerror}") from None
    check_limit(path, len(content) / MEGABYTE, MAX_FILE_MB, "MB")
    return content


def decode(content: bytes, source: str, encoding: str | None = None) -> str:
    """Text without byte-order marks, in which every line end is a newline."""
    encoding = encoding or _wide_encoding(content)
    try:
        text = content.decode(encoding) if encoding else _decode_narrow(content, source)
    except UnicodeError:
        raise PackedbedError(
            f"{source}: not valid {encoding} text. The file is cut short, or in another "
            "encoding: save it as UTF-8, or name the encoding with --encoding."
        ) from None
    # DOS programs end their files with Ctrl-Z.
    text = _without_nuls(unicodedata.normalize("NFC", text).replace("\ufeff", "")).rstrip("\x1a")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _without_nuls(text: str) -> str:
    """Loggers pad with NUL. Inside a cell it marks a lost piece, whose ends must not be joined."""
    if "\0" not in text:
        return text
    return re.sub(r"(?<=[\w.-])\0++(?=[\w.-])", "\ufffd", text).replace("\0", "")


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding
    sample = content[:_SAMPLE_LENGTH]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if abs(even - odd) > len(sample) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode_narrow(content: bytes, source: str) -> str:
    sample = content[:_SAMPLE_LENGTH].replace(b"\0", b"")
    if len(_CONTROL.findall(sample)) > 1 + len(sample) / 50 or sample.startswith(b"%PDF"):
        raise PackedbedError(
            f"{source}: a binary file, not text or a workbook. Export it as CSV or .xlsx."
        )
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        return _decode_code_page(content, source)


def _decode_code_page(content: bytes, source: str) -> str:
    """Digits are the same in every code page, so a wrong choice can only garble words."""
    text = content.decode("utf-8", errors="surrogateescape")
    # Western text has its accents one or two at a time; other scripts have whole words of them.
    if not re.search("[\udc80-\udcff][^\0-\x7f]{2}|[^\0-\x7f]{2}[\udc80-\udcff]", text):
        return text.translate(_WESTERN)
    encoding = _likeliest_code_page(content)
    warnings.warn(
        f"{source}: not UTF-8, so it was read as {encoding}. Numbers are not affected; "
        "if names look wrong, save it as UTF-8 or give --encoding.",
        PackedbedWarning,
        stacklevel=2,
    )
    return content.decode(encoding, errors="replace")


def _likeliest_code_page(content: bytes) -> str:
    from charset_normalizer import from_bytes

    lines = [line for line in content[:_SAMPLE_LENGTH].splitlines() if not line.isascii()]
    match = from_bytes(b"\n".join(lines), cp_isolation=_OTHER_CODE_PAGES).best()
    return match.encoding if match and lines else "cp1252"
