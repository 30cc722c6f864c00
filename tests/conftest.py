import pytest
from hypothesis import settings

from lapshear.cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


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
