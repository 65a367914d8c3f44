"""From a text file's bytes to its text."""

import codecs
import re

from hebb_lab.tables.options import TableError

# UTF-32's mark begins with UTF-16's, so it comes first.
_MARKS = {"\ufeff".encode(f"utf-{n}-{end}"): f"utf-{n}" for n in (32, 16) for end in ("le", "be")}
_MARKS[codecs.BOM_UTF8] = "utf-8"
_CODE_PAGES = [f"cp{page}" for page in (*range(1250, 1258), 874, 932, 949, 950)]
_CODE_PAGES += ["gb18030", "mac_roman"]
_BINARY = re.compile(r"[\x00-\x08\x0e-\x19]")
_SAMPLE = 2**16


def decode(content: bytes, encoding: str | None) -> tuple[str, list[str]]:
    """The text, with every line ending as a newline, and a note if the encoding was a guess."""
    notes = []
    encoding = encoding or _marked(content)
    try:
        text = content.decode(encoding or "utf-8")
    except LookupError:
        raise TableError(f"encoding {encoding!r} is unknown; try cp1252.", "encoding") from None
    except ValueError as error:
        start = getattr(error, "start", 0)
        if encoding:
            fault = f"The file is not valid {encoding} at byte {start:,}. It may be cut short"
            raise TableError(f"{fault}; if not, set encoding.", "encoding") from None
        text = content.decode("utf-8", errors="replace")
        broken = text.count("\ufffd")
        sound = len(text) - len(text.encode("ascii", errors="ignore")) - broken
        if sound > 3 * broken:
            notes.append(f"The text is UTF-8 with a stray byte at {start:,}, shown as \ufffd.")
        else:
            page = _code_page(content[max(0, start - 100) : start + _SAMPLE])
            text = content.decode(page, errors="replace")
            notes.append(f"The text is not UTF-8; read as {page}. If names look odd, set encoding.")
    # DOS ends a file with Ctrl-Z, and some loggers pad it with zeros.
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text or _BINARY.search(text, 0, _SAMPLE):
        cause = "The file holds control characters, so it is damaged or in an unknown format."
        raise TableError(f"{cause} Save the table as CSV.")
    if encoding and re.search(r"[\ud800-\udfff]", text):
        raise TableError(f"The file is not valid {encoding}; set encoding.", "encoding")
    return text.replace("\r\n", "\n").replace("\r", "\n"), notes


def _marked(content: bytes) -> str | None:
    """The encoding shown by a byte-order mark, or by the zero bytes beside UTF-16's digits."""
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    head = content[:_SAMPLE]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _code_page(sample: bytes) -> str:
    """The likeliest legacy encoding. Digits are the same in all of them; only names differ."""
    # A few accents among ASCII letters are too little for statistics, and mostly Western.
    if not re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", sample):
        return "cp1252"
    from charset_normalizer import from_bytes

    words = b" ".join(word for word in re.split(rb"[\s,;\"]", sample) if not word.isascii())
    best = from_bytes(words, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
