"""The holdings that MARC 21 codes in 853 and 863, put into the words of an 866."""

from ils.marc.record import Field, Record


def coded_statements(record: Record) -> list[Field]:
    """None where an 866 says that it stands for them all, by the link number 0."""
    if any(field.get("8").strip() == "0" for field in record.tagged("866")):
        return []
    captions = {field.get("8").partition(".")[0]: field for field in record.tagged("853")}
    statements = (
        _statement(pattern, field)
        for field in record.tagged("863")
        if (pattern := captions.get(field.get("8").partition(".")[0]))
    )
    return [Field.of("866", "41", [("a", text)]) for text in statements if text]


def _statement(pattern: Field, values: Field) -> str:
    start, end = (_end(pattern, values, side) for side in (0, -1))
    return start if start == end else f"{start}-{end}"


def _end(pattern: Field, values: Field, side: int) -> str:
    """A caption in parentheses is not shown."""
    given = {code: value for code in "abci" if (value := values.get(code).split("-")[side].strip())}
    year = given.pop("i", "")
    captions = {code: "" if pattern.get(code).startswith("(") else pattern.get(code).strip() for code in given}
    return ":".join(captions[code] + value for code, value in given.items()) + (f"({year})" if year else "")
