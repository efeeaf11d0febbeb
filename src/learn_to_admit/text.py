"""From the bytes of a user's file to its text."""

import codecs

from learn_to_admit.errors import InputError

MARKS = {  # UTF-32's little-endian mark begins with UTF-16's, so it comes first
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


def decode(content: bytes, encoding: str | None = None) -> str:
    """The text, with Unix line ends.

    Code pages agree on digits and separators, so where one is taken for another only letters
    beyond ASCII can be misread.
    """
    marked = [name for mark, name in MARKS.items() if content.startswith(mark)]
    encoding = marked[0] if marked else encoding or _unmarked_utf16(content[:1000])
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeError as error:
        if encoding:
            raise InputError(f"the file is not valid {encoding}: {error}") from None
        text = content.decode("cp1252", errors="replace")
    if "\0" in text[:10]:
        raise InputError("the file is not text; if it is compressed, unpack it")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _unmarked_utf16(start: bytes) -> str | None:
    """Every other byte of a digit or a Latin letter is zero."""
    even, odd = start[::2].count(0), start[1::2].count(0)
    if abs(even - odd) <= len(start) / 4:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"
