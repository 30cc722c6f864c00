"""Every finding in the source has words, and gets the values that those ask for."""

import ast
import inspect
from collections import Counter
from importlib import import_module
from pathlib import Path
from string import Formatter

import lapshear
from lapshear.wording import TOPICS, catalogue

PACKAGE = Path(lapshear.__file__).parent
MAKERS = ("decisive", "caution", "assumption", "phrase")
BUILT_IN = {"", "sentences", "clauses"}


def calls():
    """Each place that makes a finding, with its code and the names of its values."""
    for path in sorted(PACKAGE.rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") in MAKERS:
                place = f"{path.relative_to(PACKAGE)}:{node.lineno}"
                assert isinstance(node.args[0], ast.Constant), f"{place}: write the code out"
                assert all(one.arg for one in node.keywords), f"{place}: name each value"
                yield place, node.args[0].value, {one.arg for one in node.keywords}


def asked_for(words):
    if callable(words):
        return set(inspect.signature(words).parameters)
    return {name.split(".")[0] for _, name, _, _ in Formatter().parse(words) if name}


def test_each_finding_has_words_that_use_exactly_its_values():
    words = catalogue()
    wrong = [
        (place, code)
        for place, code, names in calls()
        if code not in words or names != asked_for(words[code])
    ]
    assert wrong == []


def test_no_words_are_left_without_a_finding():
    assert set(catalogue()) - {code for _, code, _ in calls()} == BUILT_IN


def test_no_two_topics_share_a_code():
    tables = [import_module(f"lapshear.wording.{topic}").SENTENCES for topic in TOPICS]
    codes = Counter(code for table in tables for code in table)
    assert [code for code, times in codes.items() if times > 1] == []
