"""The pipeline's first step, which runs every time."""

from lapshear._version import __version__
from lapshear.stages import outputs, status
from lapshear.stages.checksums import fingerprint
from lapshear.stages.graph import FINGERPRINT
from lapshear.stages.project import Project


def run(project: Project) -> str:
    """Writes the file on which all stages depend, and gives its text."""
    text = f"lapshear {__version__}, source {fingerprint()[:16]}"
    outputs.write(project.root / FINGERPRINT, f"{text}\n".encode())
    status.mark_stages_with_work_left(project)
    return text
