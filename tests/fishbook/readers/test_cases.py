"""File sets from public assessments, and small ones of the same kinds, through the command."""

import json

import pytest

REAL = """celtic-cod celtic-herring celtic-herring-f-copied celtic-herring-forecast faroe-cod
irish-herring-forecast irish-herring-mfdp north-sea-herring-sen ple-eche ple-eche-with-wcatch"""
INVENTED = """ages-across ages-as-r-names blanks-in-early-years flr-long-table forecast-years
index-without-landings lowestoft-discards recruits-in-millions recruits-in-single-fish
series-with-a-gap taf-discard-numbers weights-in-grams years-across youngest-age-unweighed"""
CASES = [f"real/{name}" for name in REAL.split()] + [f"invented/{n}" for n in INVENTED.split()]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", CASES)
def test_the_right_number_or_the_cause(name, shared, fishbook, monkeypatch):
    monkeypatch.chdir(folder := shared / "cases" / name)
    case = json.loads((folder / "case.json").read_text(encoding="utf-8"))
    done = fishbook("refpoints", *case["arguments"], "--format", "json")
    if words := case["expected"].get("message_names"):
        assert (done.code, done.out) == (2, "")
        assert all(word in done.err for word in words)
        return
    assert done.code == 0, done.err
    found = {row["name"]: row["f"] for row in json.loads(done.out)}
    for point, f in case["expected"].items():
        assert found[point] == (f and pytest.approx(f, rel=case["tolerance"]))
    assert "Check the file" not in done.err


MORE = """curve-past-the-data first-age-never-fished index-in-tonnes long-projection
lowestoft-survey-plus-group names-with-a-prefix old-ages-unsettled oldest-ages-never-weighed
only-survey-left-out plus-group-moves production-discards-dropped production-index-before-catches
production-two-series rows-that-sum-to-one sam-default-codes survey-age-becomes-plus-group
survey-count-unused taf-survey-times unsampled-years zero-weight-in-assess"""
REFUSED = ("only-survey-left-out", "rows-that-sum-to-one")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", MORE.split())
def test_files_as_they_come_give_the_answer_or_say_why_not(name, shared, fishbook, monkeypatch):
    folder = shared / "cases" / "more-files" / name
    monkeypatch.chdir(folder)
    case = json.loads((folder / "case.json").read_text(encoding="utf-8"))
    done = fishbook(case["command"], *case["arguments"], "--format", "json")
    assert done.code == (2 if name in REFUSED else 0), done.err

    expected = case["expected"]
    for word in expected.pop("message_names", []):
        assert word in done.err.lower()
    if expected:
        column = "f" if case["command"] == "refpoints" else "value"
        found = {row["name"]: row[column] for row in json.loads(done.out)}
        assert {name: found[name] for name in expected} == pytest.approx(
            expected, rel=case["tolerance"]
        )
