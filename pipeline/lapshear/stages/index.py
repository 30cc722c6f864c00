"""The report stage's last step: the files that cover all campaigns."""

from lapshear.report.index import OutOfDate, project_files
from lapshear.report.summary import Summary
from lapshear.stages import outputs, store
from lapshear.stages.project import Project
from lapshear.stages.status import Failures


def write(project: Project, failed: Failures) -> None:
    summaries = [
        store.load(Summary, project.folder("report", name) / "summary.json")
        for name in project.campaigns()
        if name not in failed
    ]
    out_of_date = [
        OutOfDate(name, errors, (project.folder("report", name) / "report.html").is_file())
        for name, errors in sorted(failed.items())
    ]
    outputs.publish(project.folder("report"), project_files(summaries, out_of_date))
