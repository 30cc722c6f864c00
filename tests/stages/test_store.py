"""Findings survive being stored, and their words stay where other programs read them."""

import json
import math
from dataclasses import dataclass

import pandas as pd
import pytest

from campaigns import strict_json
from lapshear.errors import InputError
from lapshear.findings import (
    NOTHING,
    Finding,
    Quantity,
    Text,
    caution,
    decisive,
    phrase,
    sentences,
    verbatim,
)
from lapshear.stages import store
from lapshear.wording import Units, say

SIZE = phrase("coupon-size", overlap=Quantity(25.4, "mm", "up"), width=Quantity(50.8, "mm"))
NEEDS = decisive("needs-inputs", names=["modulus", "épaisseur"])
BOTH = sentences([NEEDS, caution("fell-apart")])


@dataclass(frozen=True)
class Part:
    reason: Finding | None
    name: Text


@dataclass(frozen=True)
class Result:
    note: Finding = NOTHING
    notes: tuple[Finding, ...] = ()
    parts: tuple[Part, ...] = ()
    by_series: dict[str, Finding] | None = None
    table: pd.DataFrame | None = None


RESULT = Result(BOTH, (SIZE, NEEDS, SIZE), (Part(NEEDS, SIZE), Part(None, "A")), {"a/b": NEEDS})


@pytest.fixture
def load(tmp_path):
    def from_bytes(data):
        (tmp_path / "result.json").write_bytes(data)
        return store.load(Result, tmp_path / "result.json")

    return from_bytes


@pytest.mark.parametrize("result", [RESULT, Result()])
def test_findings_come_back_wherever_they_stood(load, result):
    assert load(store.dumps(result)) == result == store.with_stored_digits(result)


def test_a_stored_finding_can_be_worded_in_us_units(load):
    assert Units("us").say(load(store.dumps(RESULT)).notes[0]) == "1 × 2 in"


def test_the_released_keys_hold_words_and_each_finding_is_listed_once():
    document = strict_json(store.dumps(RESULT))
    assert document["notes"] == ["25.4 × 50.8 mm", "needs modulus, épaisseur", "25.4 × 50.8 mm"]
    listed = {one["code"]: len(one["at"]) for one in document["findings"]}
    assert listed == {"sentences": 1, "coupon-size": 3, "needs-inputs": 3}


def test_a_tables_findings_come_back_and_its_column_is_text_for_others(load):
    table = pd.DataFrame({"load_N": [1.5, math.nan], "caveats": [BOTH, NOTHING]})
    stored = store.dumps(Result(table=table))
    assert json.loads(stored)["table"]["caveats"] == {"dtype": "str", "values": [say(BOTH), ""]}
    pd.testing.assert_frame_equal(load(stored).table, table)


def test_every_kind_of_value_keeps_its_type(load):
    values = (1, True, 1.0, None, math.nan, -math.inf, Quantity(math.inf, "N"), ((2, "x"), SIZE))
    result = Result(notes=tuple(caution("fell-apart", unused=value) for value in values))
    stored = store.dumps(result)
    assert len(strict_json(stored)["findings"]) == len(values)
    assert repr(load(stored)) == repr(result)


def test_words_without_findings_open_as_they_are(load):
    document = json.loads(store.dumps(RESULT))
    del document["findings"]
    opened = load(json.dumps(document).encode())
    assert opened.note == verbatim(say(BOTH))
    assert opened.parts[0] == Part(verbatim(say(NEEDS)), say(SIZE))


@pytest.mark.parametrize(
    ("data", "words"), [(b"{", "damaged"), (b'{"format_version": 2}', "does not know")]
)
def test_a_file_that_cannot_be_opened_is_named(load, data, words):
    with pytest.raises(InputError, match=rf"result\.json: .*{words}"):
        load(data)
