"""Warnings about the curves in exports, and all others about files that state a quantity."""

from lapshear.wording import Words

SENTENCES: dict[str, Words] = {
    # Doubts about one curve. `curve` is empty where it has no name.
    "of-curve": "curve '{name}': ",
    "force-negative": "{curve}the force is negative, and its magnitude is used",
    "test-aborted": "{curve}the test looks aborted: the force or the clock never advances",
    "no-break-recorded": "{curve}no break was recorded: the force does not drop after its peak",
    "few-readings": "{curve}the curve has only {points} points",
    "peak-is-first-reading": "{curve}the peak is the first reading",
    "peak-is-spike": "{curve}the peak is a single spike",
    "force-reverses": "{curve}the force also reaches {force:g} in the other direction",
    "force-rises-again": "{curve}the force falls away and rises again; the highest peak is used",
    "force-erratic": "{curve}the force is erratic",
    "displacement-unusable": (
        "{curve}the displacement is damaged or constant, so only the force is used"
    ),
    # A curve against what is stated about it.
    "stress-times-stated-area": (
        "'{column}' is a stress; it was multiplied by the stated {area:g}"
    ),
    "stated-peak-differs": (
        "the stated peak of {stated:g} differs from the curve's {peak:g}, which is used"
    ),
    "typed-force-differs": (
        "the force of {typed:g}, which is used, differs from the peak of {peak:g} in {export}"
    ),
}
