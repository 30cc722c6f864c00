"""Seeded damage to files. Each must be read or refused: any other exception ends the script.

    python tests/intake/damage.py COPIES FILE...

A `campaign.yaml` beside a file is used, and is damaged in its turn.
"""

import faulthandler
import io
import random
import re
import sys
import tempfile
import zipfile
from pathlib import Path

from lapshear import load_campaign
from lapshear.errors import InputError
from lapshear.intake.campaign.explain import explain

SIZES = b"defaults: {overlap: 12.5 mm, width: 25 mm}\n"
TOKENS = [
    b"",
    b"0",
    b"-1",
    b"1e999",
    b"99999999",
    b"nan",
    b'"',
    b",",
    b";",
    b"\n",
    b"\x00",
    b"Mean",
]
TOKENS += [
    b"kN",
    b"Force",
    b"Overlap",
    b"\xff",
    b"1,234",
    b"[",
    b"A1:XFD9999999",
    b"\n\n",
    b"25 mm",
]
# Far above the time of any sound file: a hang ends the script with a traceback.
SECONDS = 60


def damaged(data, chance):
    if data.startswith(b"PK") and chance.random() < 0.8:
        return damaged_part(data, chance)
    for _ in range(chance.choice([1, 1, 2, 5])):
        at = chance.randrange(len(data) + 1)
        words = [match.span() for match in re.finditer(rb"[\w.]+", data[:20_000])] or [(0, 0)]
        start, end = chance.choice(words)
        lines = data.split(b"\n")
        line = chance.randrange(len(lines))
        data = chance.choice(
            [
                data[:at],
                data[:at] + chance.randbytes(1) + data[at + 1 :],
                data[:at] + b"\xff" * 4 + data[at + 4 :],
                data[:start] + chance.choice(TOKENS) + data[end:],
                data[:start] + chance.choice(TOKENS) + data[end:],
                b"\n".join(lines[:line] + lines[line + 1 :]),
                b"\n".join([*lines[:line], chance.choice(lines), *lines[line:]]),
            ][: 3 if data.startswith(b"\xd0\xcf") else None]
        )
    return data


def damaged_part(data, chance):
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as whole, zipfile.ZipFile(packed, "w") as copy:
        names = [
            name for name in whole.namelist() if re.search("sheet|content|style|book|Str", name)
        ]
        hit = chance.choice(names)
        for name in whole.namelist():
            copy.writestr(
                name, damaged(whole.read(name), chance) if name == hit else whole.read(name)
            )
    return packed.getvalue()


def read_damaged(path, seed):
    chance = random.Random(seed)
    beside = path.with_name("campaign.yaml")
    files = {
        path.name: path.read_bytes(),
        beside.name: beside.read_bytes() if beside.exists() else SIZES,
    }
    hit = beside.name if beside.exists() and seed % 4 == 0 else path.name
    files[hit] = damaged(files[hit], chance)
    with tempfile.TemporaryDirectory() as folder:
        for name, data in files.items():
            Path(folder, name).write_bytes(data)
        try:
            explain(Path(folder))
            load_campaign(folder)
        except InputError:
            pass


if __name__ == "__main__":
    for file in sys.argv[2:]:
        for seed in range(int(sys.argv[1])):
            print(file, seed, flush=True)
            faulthandler.dump_traceback_later(SECONDS, exit=True)
            read_damaged(Path(file), seed)
