"""The report stage's last step: the files that cover all campaigns."""

from lapshear.report.index import project_files
from lapshear.report.summary import Summary
from lapshear.stages import outputs, store
from lapshear.stages.project import Project


def write(project: Project) -> None:
    summaries = [
        store.load(Summary, project.folder("report", name) / "summary.json")
        for name in project.campaigns()
    ]
    outputs.publish(project.folder("report"), project_files(summaries))
