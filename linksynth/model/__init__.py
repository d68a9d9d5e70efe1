"""The base of every value that crosses the API, a file or a process boundary."""

from typing import Any

from pydantic import BaseModel, ConfigDict
from pydantic.alias_generators import to_camel

from linksynth.model.descriptions import described_json_schema

Pair = tuple[float, float]
Polygon = tuple[Pair, ...]


class Model(BaseModel):
    """An immutable value whose fields are snake_case in Python and camelCase in JSON."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        alias_generator=to_camel,
        populate_by_name=True,
        allow_inf_nan=False,
        defer_build=True,
    )
    __get_pydantic_json_schema__ = classmethod(described_json_schema)

    def to_json(self) -> dict[str, Any]:
        """The value as plain JSON data, in the API's shape, without the fields that are unset."""
        return self.model_dump(mode="json", by_alias=True, exclude_none=True)


def pair(z: complex) -> Pair:
    """A planar point as the (x, y) that models hold."""
    return float(z.real) + 0.0, float(z.imag) + 0.0
