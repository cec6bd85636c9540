"""`ChapterParameters`, as someone's own paper uses it."""

import pickle
from pathlib import Path
from typing import Annotated

import pytest
from pydantic import AfterValidator, BaseModel, ConfigDict, Field, field_validator, model_validator

from analysis.errors import InputError, UndefinedError
from analysis.papers.base import AS_LIST, ChapterParameters, Share


class Plaice(ChapterParameters):
    model_config = ConfigDict(str_strip_whitespace=True)

    rate: Annotated[float, Field(gt=0, le=2)] = 1
    mesh: int = Field(80, multiple_of=10)
    area: str = Field("4b", pattern=r"^\d[a-c]$")
    gear: Annotated[str, AfterValidator(str.lower)] = "beam"
    share: Share | None = None
    sorted_at_sea: bool | None = None
    table: Path = Path("plaice.csv")
    ages: Annotated[tuple[int, ...], AS_LIST] = (1, 2)
    first_age: int = 1
    last_age: int = 9

    @field_validator("rate")
    @classmethod
    def not_a_half(cls, rate):
        if rate == 0.5:
            raise ValueError("the model divides by 1 - 2 × rate")
        return rate

    @model_validator(mode="after")
    def in_order(self):
        if self.first_age > self.last_age:
            raise ValueError("first_age is past last_age")
        return self

    def model_post_init(self, context):
        if self.last_age == 99:
            raise UndefinedError("No plaice lives so long.")


def test_values_are_parsed_as_pydantic_parses_them():
    inputs = Plaice(area=" 7a ", gear="OTTER", table="a/b.csv", ages="3,4", sorted_at_sea=True)
    assert isinstance(inputs, BaseModel)
    assert inputs.table == Path("a/b.csv")
    assert inputs.changes() == {
        "area": "7a",
        "gear": "otter",
        "sorted_at_sea": True,
        "table": str(Path("a/b.csv")),
        "ages": [3, 4],
    }
    assert pickle.loads(pickle.dumps(inputs)) == inputs
    assert Plaice(mesh="1e2", share="none").changes() == {"mesh": 100}
    assert repr(Plaice().rate) == "1.0"


WAYS_IN = {
    "made": lambda values: Plaice(**values),
    "replaced": lambda values: Plaice().replace(**values),
    "copied": lambda values: Plaice().model_copy(update=values),
    "validated": Plaice.model_validate,
    "from variables": Plaice.from_variables,
}


@pytest.mark.parametrize("way", WAYS_IN)
@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"rate": 3}, "rate cannot be '3': it should be less than or equal to 2."),
        ({"rate": 0.5}, "rate cannot be '0.5': the model divides by 1 - 2 × rate."),
        ({"mesh": 85}, "mesh cannot be '85': it should be a multiple of 10."),
        ({"area": "4z"}, r"area cannot be '4z': it should match pattern '^\d[a-c]$'."),
        ({"ages": [1, True]}, "ages cannot be '[1, True]': it should not be true or false."),
        ({"first_age": 10}, "first_age is past last_age."),
    ],
)
def test_what_the_paper_forbids_is_refused(way, values, message):
    with pytest.raises(InputError) as refusal:
        WAYS_IN[way](values)
    assert str(refusal.value) == message


def test_a_refusal_has_a_part_for_each_parameter():
    with pytest.raises(InputError) as refusal:
        Plaice(rate=3, mesh=85)
    assert [part.field for part in refusal.value.parts] == ["rate", "mesh"]


def test_an_answer_that_does_not_exist_is_not_taken_for_bad_input():
    with pytest.raises(UndefinedError):
        Plaice(last_age=99)


def test_inputs_are_frozen_unless_the_paper_says_otherwise():
    class Thawed(ChapterParameters):
        model_config = ConfigDict(frozen=False)
        rate: float = 1

    for kind in (AttributeError, ValueError):  # each was raised by one release
        with pytest.raises(kind):
            Plaice().rate = 2
    inputs = Thawed()
    inputs.rate = 2
    assert inputs.changes() == {"rate": 2}
