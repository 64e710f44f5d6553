"""Turning a text file's bytes into UTF-8."""

import codecs
import re

from estimation.errors import InputError
from estimation.text import quote

_MARKS = (  # UTF-32 first: its little-endian mark starts with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# In order of preference where several fit equally well.
_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "cp1254", "cp1257", "cp1253", "cp1255", "cp1256"),
    *("cp949", "cp932", "gb18030", "cp950", "cp874", "mac_roman", "cp850"),
)
_NOT_WESTERN = re.compile(
    r"[\ufffd¤¦\xa8\xaf\xb8ÐðÞþÝý]|[À-ÿ]{4}|[^\x00-\x7f\xa0]{5}|[a-z][À-ÞŽŠŸ]"
    r"|[a-zà-ÿ][¡-¬®-³¹-¿„†‡‰ƒ\u201a\u02c6\u02dc\u2039\u203a][a-z]"
)
_REMEDY = 'Save it as "CSV UTF-8" or as xlsx.'


def to_utf8(name: str, content: bytes) -> tuple[bytes, list[str]]:
    """The content as UTF-8 without a byte-order mark, and a note if its encoding was guessed."""
    if encoding := _wide_encoding(content):
        try:
            content = content.decode(encoding).encode()
        except UnicodeError:
            raise InputError(f"{name} is damaged {encoding.upper()} text. {_REMEDY}") from None
    while content.startswith(codecs.BOM_UTF8):
        content = content.removeprefix(codecs.BOM_UTF8)
    content = content.removesuffix(b"\x1a")  # the end-of-file mark of DOS
    if len(re.findall(rb"[\x00-\x08\x0e-\x19]", content[:2000])) > 20:
        raise InputError(f"{name} is not a CSV, TSV, xlsx, Stata or SPSS file. {_REMEDY}")
    if (position := content.find(b"\0")) >= 0:
        raise InputError(
            f"{name}, row {_line_at(content, position)}: a NUL byte shows that the file is "
            "damaged or is not text. Export it again."
        )
    try:
        if not content.isascii():
            content.decode()
    except UnicodeDecodeError as error:
        return _from_code_page(name, content, _line_at(content, error.start))
    return content, []


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of each ASCII character.
    even, odd = content[0:400:2].count(0), content[1:400:2].count(0)
    if max(even, odd) > len(content[:400]) / 5 and min(even, odd) < max(even, odd) / 10:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _line_at(content: bytes, position: int) -> int:
    return max(content.count(b"\n", 0, position), content.count(b"\r", 0, position)) + 1


def _from_code_page(name: str, content: bytes, line: int) -> tuple[bytes, list[str]]:
    lines = [text for text in content.splitlines() if not text.isascii()]
    sample = list(dict.fromkeys(lines))[:500]
    if _is_partly_utf8(sample):
        raise InputError(
            f"{name}, row {line}: some text here is not UTF-8, though other text is. "
            f"Retype its accented letters and symbols. {_REMEDY}"
        )
    for encoding in _likely_code_pages(b"\n".join(sample)):
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        example = next(
            w for w in re.split(r"[,;\t ]", lines[0].decode(encoding)) if not w.isascii()
        )
        return text.encode(), [
            f"{name}: the file does not say how its text is encoded, and was read as {encoding}. "
            f"If {quote(example)} in row {line} looks wrong, s{_REMEDY[1:]}"
        ]
    raise InputError(f"{name}, row {line}: the text's encoding was not recognised. {_REMEDY}")


def _is_partly_utf8(lines: list[bytes]) -> bool:
    """Text in a code page is valid UTF-8 only here and there, by chance."""
    texts = [line.decode(errors="replace") for line in lines]
    special = [char for text in texts for char in text if not char.isascii()]
    valid_lines = sum("\ufffd" not in text for text in texts)
    return valid_lines > len(lines) / 10 or special.count("\ufffd") < len(special) / 3


def _likely_code_pages(sample: bytes) -> list[str]:
    from charset_normalizer import from_bytes

    # Only the cells with special characters: the English keys around them would drown them.
    sample = b" ".join(c for c in re.split(rb"[,;\t\n]", sample) if not c.isascii())
    matches = from_bytes(sample, cp_isolation=list(_CODE_PAGES), threshold=0.5)
    ranked = [
        page for match in matches for page in _CODE_PAGES if page in match.could_be_from_charset
    ]
    if not _reads_as_korean(sample):
        ranked = [page for page in ranked if page != "cp949"]
    return ["cp1252", *ranked] if _reads_as_western(sample) else ranked


def _reads_as_western(sample: bytes) -> bool:
    """Whether Windows' Western code page gives ordinary words.

    Detection is unreliable on the few accents that most files have, so this commonest code page
    wins unless it gives runs of accents, rare letters or symbols inside words.
    """
    text = sample.decode("cp1252", errors="replace")
    return not _NOT_WESTERN.search(text)


def _reads_as_korean(sample: bytes) -> bool:
    """Short Russian or Chinese text is valid in the Korean code page too, as Chinese characters."""
    special = [char for char in sample.decode("cp949", errors="replace") if not char.isascii()]
    return sum("가" <= char <= "힣" for char in special) >= 0.85 * len(special)
