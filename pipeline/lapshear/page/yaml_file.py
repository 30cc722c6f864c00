"""A YAML file of the user's, changed key by key. Its comments and its other values stay."""

import copy
import hashlib
import io
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import Any

import yaml
from ruamel.yaml import YAML, YAMLError
from ruamel.yaml.comments import CommentedMap, CommentedSeq
from ruamel.yaml.nodes import ScalarNode
from ruamel.yaml.resolver import VersionedResolver

from lapshear.errors import InputError, Problem
from lapshear.intake.documents.campaign_yaml import find_settings
from lapshear.intake.documents.tree import Node, load_tree
from lapshear.intake.files import limits
from lapshear.intake.files.encodings import decode
from lapshear.notation.words import fold
from lapshear.stages import outputs

Keys = tuple[str, ...]
# A text, or lists and mappings of texts. None takes the key out.
Changes = Mapping[Keys, Any]
# Mappings that lie this deep, such as a material or an entry's `columns`, are written on one line.
_ONE_LINE_DEPTH = 2


class ChangedMeanwhileError(InputError):
    """The file is no longer the one that the form was filled from."""


@dataclass(frozen=True)
class YamlFile:
    """`data` is empty for a file that is not there yet."""

    path: Path
    data: bytes = b""

    @classmethod
    def read(cls, path: Path) -> "YamlFile":
        exists = path.exists()
        return cls(path, limits.read_bytes(path, path.name, limits.YAML_BYTES) if exists else b"")

    @classmethod
    def of_campaign(cls, folder: Path) -> "YamlFile":
        return cls.read(find_settings(folder) or folder / "campaign.yaml")

    @property
    def checksum(self) -> str:
        return hashlib.sha256(self.data).hexdigest()

    @cached_property
    def tree(self) -> dict[str, Any]:
        """Every value as text, as lapshear reads it."""
        root = plain(load_tree(self.data, self.path.name)[0])
        if not isinstance(root, dict):
            raise InputError(Problem(self.path.name, "holds no keys", "Write `key: value` lines."))
        return root

    def at(self, keys: Keys) -> Any:
        """ "" where there is nothing."""
        found: Any = self.tree
        for key in keys:
            found = found.get(_spelling(found, key), "") if isinstance(found, dict) else ""
        return found

    def changed(self, changes: Changes) -> "YamlFile":
        """Raises InputError where any other value would change with them."""
        wanted = copy.deepcopy(self.tree)
        for keys, value in changes.items():
            _set(wanted, keys, copy.deepcopy(value))
        if wanted == self.tree:
            return self
        before = decode(self.data, self.path.name).content
        try:
            text = _rewritten(_with_decimal_commas_quoted(before, self), self.tree, wanted)
            lost = [comment for comment in _comments(before) if comment not in text]
        except (YAMLError, yaml.YAMLError):
            text, lost = before, []
        text += "".join(f"{comment}\n" for comment in lost)
        after = YamlFile(self.path, text.replace("\n", self._line_end).encode())
        if after.tree != wanted:
            message = "the page cannot change this without changing other values too"
            raise InputError(Problem(self.path.name, message, "Change it in a text editor."))
        return after

    @property
    def _line_end(self) -> str:
        return "\r\n" if b"\r\n" in self.data else "\n"

    def check_unchanged(self, seen: str) -> None:
        if self.checksum != seen:
            message = "was changed elsewhere since this page was shown, so nothing was saved"
            remedy = "The page now shows it as it is: check your change, and make it again."
            raise ChangedMeanwhileError(Problem(self.path.name, message, remedy))

    def save(self, seen: str) -> None:
        """`seen` is the checksum of the file that it was made from."""
        on_disk = YamlFile.read(self.path)
        on_disk.check_unchanged(seen)
        if on_disk.data != self.data:
            outputs.write(self.path, self.data)

    def errors(self, parse: Callable[[bytes], object]) -> list[tuple[Keys, Problem]]:
        """Those that `parse` raises, each with the keys of its value, if it has one."""
        # With a line for each value, an error's line tells which it is.
        data = yaml.safe_dump(self.tree, sort_keys=False, allow_unicode=True, width=10**6).encode()
        try:
            parse(data)
        except InputError as error:
            by_line = dict(_lines(load_tree(data, "")[0], ()))
            own = self.path.name
            return [
                (by_line.get(p.line or 0, ()) if p.file == own else (), p) for p in error.problems
            ]
        return []


def plain(node: Node) -> Any:
    if isinstance(node.value, dict):
        return {key: plain(child) for key, child in node.value.items()}
    return node.value if isinstance(node.value, str) else [plain(item) for item in node.value]


def _lines(node: Node, keys: Keys) -> Iterator[tuple[int, Keys]]:
    if isinstance(node.value, dict):
        for key, child in node.value.items():
            yield child.line, (*keys, key)
            yield from _lines(child, (*keys, key))
    elif isinstance(node.value, list):
        yield from ((item.line, keys) for item in node.value)


def _spelling(mapping: dict[str, Any], key: str) -> str:
    """As the file has it: lapshear reads `Safety factor` as `safety_factor`."""
    alike = (own for own in mapping if fold(own) == fold(key) and key.islower())
    return key if key in mapping else next(alike, key)


def _set(mapping: dict[str, Any], keys: Keys, value: Any) -> None:
    """A mapping that is left empty goes too."""
    key = _spelling(mapping, keys[0])
    if len(keys) > 1:
        if value is None and not isinstance(mapping.get(key), dict):
            return
        inner = mapping[key] if isinstance(mapping.get(key), dict) else {}
        _set(inner, keys[1:], value)
        value = inner or None
    if value is None:
        mapping.pop(key, None)
    else:
        mapping[key] = value


# --- The text, by ruamel.yaml ---


class _AllText(VersionedResolver):
    """007, No and 1.50 stay as they are typed, since lapshear reads them so."""

    def resolve(self, kind: Any, value: Any, implicit: Any) -> Any:
        if kind is ScalarNode and value not in ("", "<<"):
            return self.DEFAULT_SCALAR_TAG
        return super().resolve(kind, value, implicit)


def _rewritten(text: str, old: dict[str, Any], new: dict[str, Any]) -> str:
    editor = YAML()
    editor.Resolver = _AllText
    editor.preserve_quotes = True
    editor.width = 10**6
    editor.indent(mapping=2, sequence=4, offset=2)
    root = editor.load(text)
    # Of a file that has comments alone, ruamel.yaml keeps nothing.
    output = io.StringIO(newline="")
    output.write(text.rstrip() + "\n" if root is None and text.strip() else "")
    if new:
        editor.dump(_merged(root, old, new, 0), output)
    return output.getvalue()


def _merged(node: Any, old: Any, new: Any, depth: int) -> Any:
    """The styled `node`, which reads as `old`, changed as little as it takes to read as `new`."""
    if old == new:
        return node
    if isinstance(new, dict):
        if not isinstance(node, CommentedMap):
            node, old = CommentedMap(), {}
            if depth >= _ONE_LINE_DEPTH and "file" not in new:
                node.fa.set_flow_style()
        for key in old.keys() - new.keys():
            del node[key]
        for key, value in new.items():
            if old.get(key) != value:
                node[key] = _merged(node.get(key), old.get(key), value, depth + 1)
        return node
    if isinstance(new, list):
        if not isinstance(old, list):
            node, old = [], []
        if len(old) == len(new):
            node[:] = [_merged(*one, depth + 1) for one in zip(node, old, new, strict=True)]
            return node
        made = CommentedSeq(
            node[old.index(one)] if one in old else _merged(None, None, one, depth + 1)
            for one in new
        )
        if all(isinstance(one, str) for one in new):
            made.fa.set_flow_style()
        return made
    return new


def _with_decimal_commas_quoted(text: str, file: YamlFile) -> str:
    """lapshear reads {thickness: 1,5} as one value, where YAML sees two."""

    def scalars(node: Node) -> Iterator[Node]:
        if isinstance(node.value, str):
            yield node
        else:
            for child in node.value.values() if isinstance(node.value, dict) else node.value:
                yield from scalars(child)

    tokens = (token for token in yaml.scan(text) if isinstance(token, yaml.ScalarToken))
    whole = {token.start_mark.index: token.end_mark.index for token in tokens}
    nodes = scalars(load_tree(file.data, file.path.name)[0])
    split = {(n.start, n.end) for n in nodes if whole.get(n.start, n.end) < n.end}
    for start, end in sorted(split, reverse=True):
        text = f'{text[:start]}"{text[start:end]}"{text[end:]}'
    return text


def _comments(text: str) -> Iterator[str]:
    """Whatever stands between YAML's tokens."""
    for one, other in pairwise(yaml.scan(text)):
        for line in text[one.end_mark.index : other.start_mark.index].splitlines():
            if "#" in line:
                yield line[line.index("#") :].rstrip()
