import warnings
from pathlib import Path

import pytest
from hypothesis import settings

from lapshear.cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")

# `make quick` leaves out the folders and files that are slow. The longest match decides, so each
# layer keeps a file. A test may also carry `pytest.mark.slow` itself.
IS_SLOW = {
    "analysis/test_calibration.py": True,
    "analysis/test_design_overlap.py": True,
    "analysis/test_last_check.py": True,
    "analysis/test_parts.py": True,
    "analysis/test_prediction.py": True,
    "analysis/test_trends.py": True,
    "cohesive": True,
    "cohesive/test_limiting_cases.py": False,
    "fem": True,
    "fem/test_fe_elements.py": False,
    "intake/test_account.py": True,
    "intake/test_remedies.py": True,
    "intake/test_results.py": True,
    "mechanics/test_properties.py": True,
    "product": True,
    "product/test_commands.py": False,
    "records/test_advice.py": True,
    "report": True,
    "report/test_certificate.py": False,
    "stages/test_release_projects.py": True,
    "stages/test_stopping.py": True,
    "stages/test_workers.py": True,
    "statistics/test_flow_coverage.py": True,
    "statistics/test_studies.py": True,
}


@pytest.hookimpl(tryfirst=True)  # before -m selects
def pytest_collection_modifyitems(items):
    tests = Path(__file__).parent
    if gone := [name for name in IS_SLOW if not (tests / name).exists()]:
        warnings.warn(f"IS_SLOW in conftest.py names what is gone: {gone}", stacklevel=1)
    for item in items:
        matches = [name for name in IS_SLOW if item.path.is_relative_to(tests / name)]
        if matches and IS_SLOW[max(matches, key=len)]:
            item.add_marker(pytest.mark.slow)


@pytest.fixture
def cli(monkeypatch, capsys):
    """Runs the command in this process, checks its exit status, and gives what it printed."""

    def run(*arguments, status=0):
        monkeypatch.setattr("sys.argv", ["lapshear", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        printed = capsys.readouterr()
        assert stop.value.code == status, printed.err
        return printed

    return run
