import re
from itertools import count

import numpy as np
import pandas as pd
import pytest

from campaigns import write_campaign
from lapshear import InputError, load_campaign


class Lab:
    """Writes tables of 12.5 × 25 mm joints that break near 7000 N, and reads them."""

    def __init__(self, folder):
        self.folders = (folder / f"campaign-{n}" for n in count())

    def write(self, columns, settings="", means=(1,), above=""):
        """`means` scales the force of each of as many equal blocks of rows."""
        n = max(len(cells) for cells in columns.values() if not np.isscalar(cells))
        scale = np.repeat(means, n // len(means)) * np.random.default_rng(1).normal(1, 0.03, n)
        table = {"Specimen": range(1, n + 1), "Overlap (mm)": 12.5, "Width (mm)": 25}
        table |= {"Fmax (N)": (7000 * scale).round()} | columns
        text = above + pd.DataFrame(table).to_csv(index=False)
        return write_campaign(next(self.folders), text, settings)

    def read(self, *arguments, **options):
        return load_campaign(self.write(*arguments, **options))

    def errors(self, *arguments, **options):
        with pytest.raises(InputError) as caught:
            self.read(*arguments, **options)
        return caught.value.problems

    @staticmethod
    def warnings(campaign):
        return [problem for problem in campaign.problems if problem.severity == "warning"]

    @staticmethod
    def sizes(campaign):
        rows = campaign.specimens[campaign.specimens["included"]]
        return rows.groupby("series", sort=False).size().tolist()

    @staticmethod
    def offered(problem):
        """The settings that a remedy offers, as they would be pasted into campaign.yaml."""
        return re.findall(r"`(\w+: [^`]+)`", problem.remedy)

    @staticmethod
    def blocks(values, n=5):
        return [value for value in values for _ in range(n)]

    @staticmethod
    def readings(values, deviation, digits=1, n=5):
        return np.random.default_rng(2).normal(np.repeat(values, n), deviation).round(digits)


@pytest.fixture
def lab(tmp_path):
    return Lab(tmp_path)
