"""Words that every topic uses."""

from lapshear.wording import Words

SENTENCES: dict[str, Words] = {
    "": "",
    "verbatim": "{text}",
    "sentences": "{parts:spaces}",
    "clauses": "{parts:semicolons}",
    "needs-inputs": "needs {names:commas}",
    "coupon-size": "{overlap.number:g} × {width:g}",
    "fell-apart": "specimens fell apart without load, so the survivors say nothing safe",
}
