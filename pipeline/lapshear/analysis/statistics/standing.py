"""What a basis value is worth: a handbook value, an estimate, or no usable allowable."""

from collections.abc import Sequence
from dataclasses import dataclass

from lapshear.analysis.statistics.basis import Basis
from lapshear.analysis.statistics.batches import Batches
from lapshear.wording.grammar import count, listing

FULL_BATCH = 5  # specimens: a batch of this many is never a token one


def token_batches(batches: Batches) -> int:
    """How many batches are small, and hold under half of an even share, as in 16 + 1 + 1."""
    even_share = batches.x.size / max(batches.count, 1)
    return int((batches.sizes < min(FULL_BATCH, even_share / 2)).sum())


@dataclass(frozen=True)
class Sampling:
    """The least that the handbook asks for."""

    specimens: int
    batches: int

    def met_by(self, batches: Batches) -> bool:
        counted = batches.count - token_batches(batches)
        return batches.x.size >= self.specimens and counted >= self.batches


def required(method: str) -> tuple[Sampling, Sampling]:
    """For B-basis and for A-basis."""
    return Sampling(18, 5 if method == "anova" else 3), Sampling(55, 5)


def usable(bound: float | None) -> float | None:
    return bound if bound is not None and bound > 0 else None


def basis_note(basis: Basis, batches: Batches, unlabelled: int, doubts: Sequence[str]) -> str:
    """`doubts` are the failed checks that the method rests on, as clauses."""
    if basis.b is None:
        return basis.remark
    cause = "the scatter is too large for so few specimens"
    if basis.method == "anova":
        cause = f"the batches differ, and the scatter is too large for {batches.count} of them"
    if usable(basis.b) is None:
        return f"No usable allowable: the {basis.method} bound is at or below zero, as {cause}."

    sentences = [f"Estimate only: {listing(doubts)}."] if doubts else []
    wanted = dict(zip("BA", required(basis.method), strict=True))
    if usable(basis.a) is None:
        sentences.append(f"No usable A-basis allowable: it is at or below zero, as {cause}.")
        del wanted["A"]
    if short := [
        f"{need.specimens} specimens from {need.batches} batches for {letter}-basis"
        for letter, need in wanted.items()
        if not need.met_by(batches)
    ]:
        subject = "A-basis is an estimate:" if wanted["B"].met_by(batches) else "Estimate only:"
        subject = "Besides," if doubts else subject
        where = "where batches differ, " if basis.method == "anova" else ""
        sentences.append(
            f"{subject} {where}the handbook asks for {' and '.join(short)}; "
            f"this level has {_tested(batches, unlabelled)}."
        )
    return " ".join(filter(None, [*sentences, basis.remark]))


def _tested(batches: Batches, unlabelled: int) -> str:
    parts = []
    if batches.count:
        parts.append(f"{count(batches.x.size, 'specimen')} from {count(batches.count, 'batch')}")
    if token := token_batches(batches):
        parts[0] += f", {token} of them too small to count"
    if unlabelled:
        parts.append(f"{count(unlabelled, 'specimen')} with no batch recorded")
    return " and ".join(parts)
