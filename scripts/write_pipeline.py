"""Writes this repository's dvc.yaml from the stages' own list of what they read and run."""

from pathlib import Path

from lapshear.stages.scaffold import dvc_yaml

if __name__ == "__main__":
    target = Path(__file__).resolve().parents[1] / "dvc.yaml"
    target.write_bytes(dvc_yaml("pipeline/lapshear").encode())
