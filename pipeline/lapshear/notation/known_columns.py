"""Which of lapshear's own columns, such as the overlap or the force, a table's header names."""

from dataclasses import dataclass
from functools import cache, lru_cache

from lapshear.notation.header_units import Heading, split_heading
from lapshear.notation.words import fold, says, tokens, vocabulary, without, word_set

Words = frozenset[str]
# The ranks of a match, from the weakest up. CHOSEN is by `columns` in campaign.yaml.
WEAK, DEMOTED, PLAIN, PREFERRED, CHOSEN = range(5)
# A header such as "Strength (kN)" or "Adhesive (mm)" means what its unit says.
_BY_UNIT = {
    ("strength", "force"): "force",
    ("failure_mode", "force"): "force",
    ("force", "stress"): "strength",
    ("force_sd", "stress"): "strength_sd",
    ("adhesive", "length"): "bondline",
    ("adherend", "length"): "thickness",
    ("adherend_2", "length"): "thickness_2",
}


@dataclass(frozen=True)
class Match:
    """`rank` decides between headers that name one column. `doubt` may be an unknown unit."""

    column: str
    rank: int
    doubt: str = ""


@dataclass(frozen=True)
class _Spellings:
    """The words for one column, from headers.toml."""

    is_dimension: bool
    names: tuple[Words, ...]
    run_together: Words
    optional: Words
    preferred: Words
    demoted: Words
    weak: Words


@cache
def kinds() -> dict[str, str]:
    """Every column, and whether it holds a force, length, stress, count or text."""
    columns = vocabulary("headers")["columns"]
    return {name: entry.get("kind", "text") for name, entry in columns.items()}


@cache
def _spellings() -> dict[str, _Spellings]:
    fillers = word_set("headers", "fillers")
    spellings = {}
    for column, entry in vocabulary("headers")["columns"].items():
        qualifiers, preferred, demoted, weak = (
            frozenset(map(fold, entry.get(key, [])))
            for key in ("qualifiers", "preferred", "demoted", "weak")
        )
        is_dimension = entry.get("kind") == "length"
        if is_dimension:
            qualifiers |= word_set("headers", "dimension_qualifiers")
        spellings[column] = _Spellings(
            is_dimension=is_dimension,
            names=tuple(frozenset(tokens(name)) - fillers for name in entry["names"]),
            run_together=frozenset(map(fold, [column, *entry["names"]])),
            optional=fillers | qualifiers | preferred | demoted,
            preferred=preferred,
            demoted=demoted,
            weak=weak,
        )
    return spellings


@lru_cache(maxsize=4096)
def recognise(heading: Heading) -> Match | None:
    """The column that a heading names, if any."""
    kind = heading.unit.kind if heading.unit else None
    match = _by_name(f"{heading.name} {heading.remark}", kind)
    if match is None and heading.remark and (match := _by_name(heading.name, kind)):
        # "Thickness (glue, wet) [mm]" is not the thickness just because its first word is.
        if kinds()[match.column] != "text":
            match = Match(match.column, WEAK, heading.remark)
        elif match.column not in ("failure_mode", "exclude", "specimen", "gap_filled"):
            match = Match(match.column, min(match.rank, DEMOTED))
    if match is None:
        return None
    column = _BY_UNIT.get((match.column, kind or ""), match.column)
    if column != match.column:
        return Match(column, min(match.rank, DEMOTED), match.doubt)
    return match


def is_nominal(header: str) -> bool:
    """Whether a header gives the size that was meant, and not the one that was measured."""
    return says(header, "nominal")


def recognise_text(text: str) -> Match | None:
    return recognise(split_heading(text))


def _by_name(name: str, unit_kind: str | None) -> Match | None:
    words, whole = frozenset(tokens(name)), fold(name)
    if not words:
        return None
    of_dimension = frozenset(without(name, "nominal", "measured").split())
    for column, entry in _spellings().items():
        rest = of_dimension if entry.is_dimension else words
        named = any(head <= rest and rest - head <= entry.optional for head in entry.names)
        if named or whole in entry.run_together:
            if words & entry.demoted or (entry.is_dimension and is_nominal(name)):
                return Match(column, DEMOTED)
            if words & entry.preferred or (entry.is_dimension and says(name, "measured")):
                return Match(column, PREFERRED)
            return Match(column, PLAIN)
    for column, entry in _spellings().items():
        if whole in entry.weak and kinds()[column] in ("text", unit_kind):
            return Match(column, WEAK)
    force = _spellings()["force"]
    if unit_kind == "force" and words <= force.optional:
        return Match("force", WEAK)
    return None
