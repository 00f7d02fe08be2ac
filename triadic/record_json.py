"""Reading a record of either version from a file that anyone may have written."""

from typing import TypeVar

from pydantic import BaseModel, ValidationError

from triadic.record import Record
from triadic.record_v2 import RecordV2

# 10,000 voters with 60 answers each, and 200,000 seats, fit within both limits.
MAX_RECORD_BYTES = 100_000_000
MAX_RECORD_VALUES = 6_000_000
TOO_LARGE = f"it is larger than {MAX_RECORD_BYTES // 10**6} MB, the limit for a record"

_LONGEST_PLACE = 80
_Model = TypeVar("_Model", bound=BaseModel)


class RecordError(ValueError):
    """The message names the first thing that does not hold."""


class _Heading(BaseModel, strict=True):
    """Enough of a record to tell which version's fields to expect."""

    format: str
    version: int
    rule: str | None = None


def parse_record(json: str) -> Record | RecordV2:
    if len(json) > MAX_RECORD_BYTES:
        raise RecordError(TOO_LARGE)
    # Parsing takes memory by the value, and each value follows one of these marks.
    if sum(map(json.count, ",[{")) > MAX_RECORD_VALUES:
        raise RecordError(
            f"it holds more than {MAX_RECORD_VALUES:,} values, the limit for a record"
        )
    heading = _validate(_Heading, json, "a version 1 record, nor version 2")
    if heading.version > 2:
        raise RecordError(f"it is of version {heading.version}, which needs a newer triadbot")
    if heading.version == 2 and heading.rule is not None:
        return _validate(RecordV2, json, "a version 2 record")
    return _validate(Record, json, "a version 1 record")


def _validate(model: type[_Model], json: str, expected: str) -> _Model:
    try:
        return model.model_validate_json(json)
    except ValidationError as error:
        errors = error.errors(include_url=False, include_context=False, include_input=False)
    first = next((e for e in errors if e["loc"] in (("format",), ("version",))), errors[0])
    place = ".".join(map(str, first["loc"])) or "the file"
    raise RecordError(f"not {expected}: {place[:_LONGEST_PLACE]}: {first['msg']}")
