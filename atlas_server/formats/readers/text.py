"""Turns a file's bytes into text, whatever program saved it."""

import codecs
import re

from atlas_server.formats.readers.options import ReadJob
from linksynth.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_FENCE = re.compile(r"^```\w*[ \t]*$", re.MULTILINE)


def decode(content: bytes, job: ReadJob, code_page: str | None = None) -> str:
    """The text, with plain line ends and without a byte-order mark or a Markdown code fence.

    `code_page` is the encoding that the file names for itself, in case it is not Unicode.
    """
    try:
        text = content.decode(_encoding(content))
    except UnicodeDecodeError:
        text = content.decode(code_page, "replace") if code_page else _decode_mixed(content)
        if not code_page:
            doubt = "If names look wrong, save it as UTF-8."
            job.note(f"The file is not UTF-8, so it was read as Windows-1252. {doubt}")
    text = text.rstrip("\0\x1a")
    if "\0" in text:
        raise InputError(
            "This is not a text file, an xlsx workbook or a DXF drawing. Save it as one of those."
        )
    text = text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n")
    if not text.strip():
        raise InputError("The file is empty. Save it again.")
    return _FENCE.sub("", text) if "```" in text else text


def _encoding(content: bytes) -> str:
    for mark, name in _MARKS:
        if content.startswith(mark):
            return name
    even, odd = content[:200:2], content[1:200:2]
    if 2 * odd.count(0) > len(odd) and 0 not in even:
        return "utf-16-le"
    if 2 * even.count(0) > len(even) and 0 not in odd:
        return "utf-16-be"
    return "utf-8"


def _decode_mixed(content: bytes) -> str:
    """UTF-8 where the bytes are that, and Windows-1252 where they are not."""
    strays = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
    return content.decode("utf-8", "surrogateescape").translate(strays)
