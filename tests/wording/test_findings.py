"""Findings as data, and the way out of lapshear as text."""

import pickle
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest

from lapshear.errors import NotApplicableError
from lapshear.findings import (
    NOTHING,
    Finding,
    Quantity,
    Weight,
    assumption,
    caution,
    clauses,
    phrase,
    sentences,
    verbatim,
)
from lapshear.wording import Units, say, worded

SIZE = phrase("coupon-size", overlap=Quantity(12.7, "mm"), width=Quantity(25.4, "mm"))
US = Units("us")


def test_quantities_convert_and_the_users_words_do_not():
    text = clauses([SIZE, verbatim("tape of 5 mm {x}")])
    assert say(text) == "12.7 × 25.4 mm; tape of 5 mm {x}"
    assert US.say(text) == "0.5 × 1 in; tape of 5 mm {x}"


def test_joined_findings_stand_once_and_weigh_as_their_gravest():
    grave, slight = caution("fell-apart"), assumption("needs-inputs", names=["gap"])
    joined = clauses([slight, NOTHING, clauses([grave, slight])])
    assert joined.parts == (slight, grave) and joined.weight is Weight.CAUTION
    assert sentences([NOTHING]) == NOTHING and sentences([grave]) == grave
    assert not NOTHING and NOTHING.parts == () and say(NOTHING) == ""


def test_a_finding_cannot_slip_into_a_sentence_unworded():
    with pytest.raises(TypeError, match="coupon-size"):
        _ = f"At {SIZE}"


def test_an_error_has_its_finding_and_its_words_in_another_process_too():
    error = pickle.loads(pickle.dumps(NotApplicableError(SIZE)))
    assert error.finding == SIZE and error.args == (str(error),) == ("12.7 × 25.4 mm",)


def test_a_result_leaves_with_text_in_place_of_its_findings():
    @dataclass(frozen=True)
    class Result:
        notes: tuple[Finding, ...]
        caveats: np.ndarray
        table: pd.DataFrame

    caveats = np.array([[NOTHING], [SIZE]], dtype=object)
    result = Result((SIZE,), caveats, pd.DataFrame({"detail": [SIZE, NOTHING], "n": [1, 2]}))
    text, left = say(SIZE), worded(result)
    assert left.notes == (text,) and left.caveats.tolist() == [[""], [text]]
    assert left.table.equals(pd.DataFrame({"detail": [text, ""], "n": [1, 2]}))
    assert result.caveats[1, 0] == result.table["detail"][0] == SIZE
