"""Which factors matter, in one sentence."""

from collections.abc import Sequence

from lapshear.analysis.results.reduced import Effect
from lapshear.wording.grammar import listing

_ABOUT_EQUAL = 0.85  # the second share of the variance, over the first


def effects_sentence(terms: Sequence[Effect], names: Sequence[Sequence[str]]) -> str:
    """`terms` run from the largest share down, and `names` holds the factors of each."""
    pairs = list(zip(terms, names, strict=True))
    mains = [(term, name[0]) for term, name in pairs if len(name) == 1 and term.matters]
    joint = [(term, name) for term, name in pairs if len(name) > 1 and term.matters]
    involved = {one for _, name in joint for one in name}
    idle = [n[0] for t, n in pairs if len(n) == 1 and not t.matters and n[0] not in involved]
    if not mains and not joint:
        return f"No effect of {' or '.join(idle)} can be told from the scatter."

    def share(term: Effect) -> str:
        return "under 1 %" if term.variance_pct < 1 else f"{term.variance_pct:.0f} %"

    clauses = []
    if mains:
        (top, name), listed = mains[0], [f"{name} ({share(term)})" for term, name in mains]
        first = f"({share(top)} of the variance)"
        if len(mains) > 1 and mains[1][0].variance_pct > _ABOUT_EQUAL * top.variance_pct:
            clause, rest = f"{name} {first} and {listed[1]} matter about equally", listed[2:]
        else:
            clause, rest = f"{name} matters{' most' * (top is terms[0])} {first}", listed[1:]
        clauses.append(clause + (f", then {listing(rest, 6)}" if rest else ""))
    for term, (first, *others) in joint[:2]:
        clause = f"the effect of {first} depends on {listing(others)} ({share(term)}"
        clause += ")" if clauses else " of the variance)"
        clauses.insert(0 if term is terms[0] else len(clauses), clause)
    if idle:
        clauses.append(
            f"{listing(idle, 6)} {'shows' if len(idle) == 1 else 'show'} no clear effect"
        )
    elif not joint and len(mains) < len(terms):
        clauses.append("no interaction shows")
    text = "; ".join(clauses)
    return f"{text[0].upper()}{text[1:]}." if text.split()[0].islower() else f"{text}."
