"""YAML as a tree of text with line numbers.

Scalars stay text, so YAML's own typing never turns 007 into 7, No into false or 1:30 into 90.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import yaml

from lapshear.errors import InputError, Problem
from lapshear.intake.files import limits
from lapshear.intake.files.encodings import decode

_FENCE = re.compile(r"^```\w* *$", re.MULTILINE)
_NULLS = ("", "~", "null", "Null", "NULL")


@dataclass(frozen=True)
class Node:
    """A scalar, list or mapping. `start` and `end` are offsets of an unquoted scalar, else -1."""

    value: "str | list[Node] | dict[str, Node]"
    line: int
    size: int = 1
    start: int = -1
    end: int = -1

    def scalars(self) -> Iterator[str]:
        if isinstance(self.value, str):
            yield self.value
        else:
            for child in self.value.values() if isinstance(self.value, dict) else self.value:
                yield from child.scalars()


def load_tree(data: bytes, file: str) -> tuple[Node, list[Problem]]:
    """The document, and the problems that did not stop it from being read."""
    text = decode(data, file)
    builder = _Builder(_FENCE.sub("", text.content).replace("\u00a0", " "), file)
    if text.guess:
        remedy = "If its text looks wrong, save it as UTF-8."
        message = f"is not in the UTF-8 encoding and was read as {text.guess}"
        builder.problems.append(Problem(file, message, remedy, severity="note"))
    try:
        return builder.document(), builder.problems
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        reason = getattr(error, "problem", None) or "it holds a control character"
        remedy = "Check the indentation and the brackets, and quote text that holds a colon."
        if "\\t" in reason:  # PyYAML has no other way to say so.
            reason, remedy = "it has a tab", "Indent with spaces."
        line = mark.line + 1 if mark else None
        raise InputError(Problem(file, f"is not valid YAML: {reason}", remedy, line)) from None


class _Builder:
    def __init__(self, text: str, file: str) -> None:
        self.text = text
        self.file = file
        self.events = yaml.parse(text, Loader=yaml.SafeLoader)
        self.anchors: dict[str, tuple[Node, int]] = {}
        self.problems: list[Problem] = []
        self.count = self.deepest = 0

    def document(self) -> Node:
        documents = [
            self.node(event, 0) for event in self.events if isinstance(event, yaml.NodeEvent)
        ]
        documents = [node for node in documents if node.value != ""]
        if len(documents) > 1:
            raise self.refusal("holds several YAML documents", "Remove the ---.", documents[1].line)
        return documents[0] if documents else Node({}, 1)

    def refusal(self, message: str, remedy: str, line: int) -> InputError:
        return InputError(Problem(self.file, message, remedy, line))

    def node(self, event: yaml.NodeEvent, depth: int) -> Node:
        assert event.start_mark and event.end_mark
        line = event.start_mark.line + 1
        before = self.count
        outer = self.deepest
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise self.refusal(f"*{event.anchor} is not defined above", "Define it.", line)
            node, height = self.anchors[event.anchor]
            self.spend(node.size, depth + height, line)
            return node
        self.deepest = depth
        self.spend(1, depth, line)
        if isinstance(event, yaml.ScalarEvent):
            node = Node(event.value.strip(), line)
            if event.style is None:
                text = "" if event.value in _NULLS else event.value
                node = Node(text, line, 1, event.start_mark.index, event.end_mark.index)
        else:
            children = []
            while isinstance(child := next(self.events), yaml.NodeEvent):
                children.append(self.node(child, depth + 1))
            is_mapping = isinstance(event, yaml.MappingStartEvent)
            value = self.mapping(children) if is_mapping else self.sequence(children)
            node = Node(value, line, self.count - before)
        if event.anchor:
            self.anchors[event.anchor] = node, self.deepest - depth
        self.deepest = max(outer, self.deepest)
        return node

    def spend(self, values: int, depth: int, line: int) -> None:
        self.count += values
        self.deepest = max(self.deepest, depth)
        if depth > limits.YAML_DEPTH:
            message = f"is nested deeper than the limit of {limits.YAML_DEPTH} levels"
            raise self.refusal(message, "Flatten it.", line)
        if self.count > limits.YAML_VALUES:
            message = f"has more than the limit of {limits.YAML_VALUES:,} values, aliases included"
            raise self.refusal(message, "Use fewer aliases.", line)

    def split_number(self, left: Node, right: Node) -> bool:
        """Whether YAML took the comma of a number such as 1,5 for the end of a value."""
        around = self.text[left.end - 1 : left.end + 2]
        return right.start == left.end + 1 and bool(re.fullmatch(r"\d,\d", around))

    def sequence(self, items: list[Node]) -> list[Node]:
        splits = [self.split_number(left, right) for left, right in pairwise(items)]
        if any(splits) and not all(splits):
            message = "a comma in this list may be a decimal comma or a separator"
            remedy = "Write decimal points, and a space after each separating comma."
            self.problems.append(Problem(self.file, message, remedy, items[0].line))
        return items

    def mapping(self, children: list[Node]) -> dict[str, Node]:
        pairs: list[tuple[Node, Node]] = []
        for key, value in zip(children[::2], children[1::2], strict=True):
            if pairs and value.value == "" and self.split_number(pairs[-1][1], key):
                owner, left = pairs.pop()
                pairs.append((owner, replace(left, value=f"{left.value},{key.value}", end=key.end)))
            else:
                pairs.append((key, value))
        merged: dict[str, Node] = {}
        own: dict[str, Node] = {}
        for key, value in pairs:
            if not isinstance(key.value, str):
                raise self.refusal("a key is a list or a mapping", "Quote it.", key.line)
            if key.value == "<<":
                for source in value.value if isinstance(value.value, list) else [value]:
                    if not isinstance(source.value, dict):
                        raise self.refusal("<< merges no mapping", "Check the alias.", key.line)
                    merged = source.value | merged
            elif key.value in own:
                message = f"'{key.value}' is given twice, first on line {own[key.value].line}"
                self.problems.append(Problem(self.file, message, "Keep one.", key.line))
            else:
                own[key.value] = replace(value, line=key.line)
        return merged | own
