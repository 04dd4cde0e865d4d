"""From bytes to text and JSON, and from users' text to something safe to show."""

from __future__ import annotations

import codecs
import json
import re
import reprlib
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable
from typing import Any

from workbench.errors import InputError, Message, Option

# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
CODE_PAGES = ["cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "cp932", "gbk", "cp949", "big5"]
WESTERN = "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜßàáâãäåæçèéêëìíîïñòóôõöøùúûü°²ºª€–—’“”·´©®\xa0"
NOT_WESTERN = re.compile(rf"[^\x00-\x7f{WESTERN}]|[^\x00-\x7f]{{4}}")
UNPRINTABLE = re.compile(r"(?:\x1b\[[0-9;]*m|[\x00-\x20\x7f-\xa0\u2028\u2029\ud800-\udfff])+")


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding
    # Unmarked UTF-16 shows as a zero in every other byte.
    start = content[:2000]
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > len(high_bytes) / 2:
            return encoding
    return None


def _decoded(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding).lstrip("\ufeff")
    except LookupError:
        raise InputError(f"the encoding {encoding!r} is unknown") from None
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"line {line} is not valid {encoding.upper()} (byte 0x{content[error.start]:02X}); "
            "save the file with the encoding UTF-8"
        ) from None


def decode_unicode(content: str | bytes) -> str:
    """The text of a file in UTF-8, UTF-16 or UTF-32."""
    if isinstance(content, str):
        return content.lstrip("\ufeff")
    return _decoded(content, _marked_encoding(content) or "utf-8")


def decode_any(content: bytes, encoding: str | None, tell: Callable[[str], None]) -> str:
    """As `decode_unicode`, but other bytes are read in `encoding`, or as Western European."""
    try:
        return decode_unicode(content)
    except InputError as error:
        if _marked_encoding(content):
            raise
        if encoding:
            return _decoded(content, encoding)
        text = content.decode("cp1252", "replace")
        if not NOT_WESTERN.search(text):
            word = next(filter(lambda word: not word.isascii(), re.split(r'[ ,;"\t\r\n]', text)))
            doubt = f"read as Windows-1252; if {excerpt(word)} is misspelt, set "
            tell(Message(doubt, Option("encoding")))
            return text
        advice = f"{error}, or name its code page with "
        raise InputError(advice, Option("encoding"), _encoding_hint(content)) from None


def _encoding_hint(content: bytes) -> str:
    from charset_normalizer import from_bytes

    lines = [line for line in content[:1_000_000].splitlines() if not line.isascii()]
    matches = from_bytes(b"\n".join(lines[:200]), cp_isolation=CODE_PAGES)
    likely = [match.encoding for match in matches][:4]
    return f" (perhaps {', '.join(likely)})" if likely else ""


def _object_without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record = dict(pairs)
    if len(record) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        start = ", ".join(f"{excerpt(name)}: {excerpt(value)}" for name, value in pairs[:3])
        raise InputError(f"the key {excerpt(key)} occurs twice in the object that starts {start}")
    return record


def parse_json(text: str) -> Any:
    if not text or text.isspace():
        raise InputError("the file is empty")
    try:
        return json.loads(text, object_pairs_hook=_object_without_repeats)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        found = text[error.pos : error.pos + 20].partition("\n")[0]
        raise InputError(
            f"broken JSON at line {error.lineno}, column {error.colno}: {error.msg}"
            + (f" (found {found!r})" if found else "")
        ) from None
    except RecursionError:
        raise InputError("broken JSON: brackets are nested too deeply") from None
    except ValueError:
        raise InputError("broken JSON: a number has thousands of digits") from None


def one_line(text: str) -> str:
    """Text with its accents composed, and one space for each run of blanks and control codes."""
    if text.isascii() and text.isprintable() and "  " not in text:
        return text.strip()
    return unicodedata.normalize("NFC", UNPRINTABLE.sub(" ", text)).strip()


def excerpt(value: object) -> str:
    """A user's value, quoted and cut short, for a message."""
    return repr(value[:60]) if isinstance(value, str) else reprlib.repr(value)


def gist(complaint: object) -> str:
    """What a library says of a file, which may quote any amount of it."""
    return one_line(str(complaint))[:200]


def listed(values: Iterable[object], most: int = 15) -> str:
    shown = [excerpt(value) for value in values]
    return ", ".join(shown[:most]) + (f" and {len(shown) - most} more" if shown[most:] else "")
