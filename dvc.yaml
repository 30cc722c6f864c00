# Outputs persist: a stage works only on the campaigns that changed, and a bad campaign keeps its
# last good report. `dvc repro --force` works on all of them.
stages:
  fingerprint:
    desc: Notes which lapshear is installed, and which stages have work left.
    cmd: lapshear stage fingerprint
    always_changed: true
    outs:
    - data/processed/fingerprint.txt
  ingest:
    cmd: lapshear stage ingest
    deps:
    - data/raw
    - data/processed/fingerprint.txt
    outs:
    - data/processed/ingest:
        persist: true
  validate:
    cmd: lapshear stage validate
    deps:
    - data/processed/ingest
    - data/processed/fingerprint.txt
    outs:
    - data/processed/validate:
        persist: true
  reduce:
    cmd: lapshear stage reduce
    deps:
    - data/processed/validate
    - data/processed/fingerprint.txt
    params:
    - reduce
    outs:
    - data/processed/reduce:
        persist: true
  fit:
    cmd: lapshear stage fit
    deps:
    - data/processed/reduce
    - data/processed/fingerprint.txt
    params:
    - fit
    outs:
    - data/processed/fit:
        persist: true
  predict:
    cmd: lapshear stage predict
    deps:
    - data/processed/reduce
    - data/processed/fit
    - data/processed/fingerprint.txt
    params:
    - predict
    outs:
    - data/processed/predict:
        persist: true
  report:
    cmd: lapshear stage report
    deps:
    - data/processed/reduce
    - data/processed/fit
    - data/processed/predict
    - data/processed/fingerprint.txt
    params:
    - report
    outs:
    - reports:
        persist: true
  status:
    desc: Fails for as long as a campaign has errors.
    cmd: lapshear stage status
    deps:
    - reports
metrics:
- reports/metrics.json
plots:
- Load per width against overlap:
    template: .dvc/plots/series.json
    x: overlap_mm
    y:
      reports/plots.csv: load_N_per_mm
    title: Load per width against overlap
- Recommended prediction against test:
    template: .dvc/plots/series.json
    x: mean_force_N
    y:
      reports/plots.csv: predicted_N
    title: Recommended prediction against test
