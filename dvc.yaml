# Outputs persist: bad input leaves the last good reports in place, and a stage works
# only on the campaigns that changed.
stages:
  ingest:
    cmd: lapshear stage ingest
    deps:
    - data/raw
    - pipeline/lapshear
    outs:
    - data/processed/ingest:
        persist: true
  validate:
    cmd: lapshear stage validate
    deps:
    - data/processed/ingest
    - pipeline/lapshear
    outs:
    - data/processed/validate:
        persist: true
  reduce:
    cmd: lapshear stage reduce
    deps:
    - data/processed/validate
    - pipeline/lapshear
    params:
    - reduce
    outs:
    - data/processed/reduce:
        persist: true
  fit:
    cmd: lapshear stage fit
    deps:
    - data/processed/reduce
    - pipeline/lapshear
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
    - pipeline/lapshear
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
    - pipeline/lapshear
    params:
    - report
    outs:
    - reports:
        persist: true
metrics:
- reports/metrics.json
plots:
- Load per width against overlap:
    template: pipeline/lapshear/stages/scaffold/series.json
    x: overlap_mm
    y:
      reports/plots.csv: load_N_per_mm
    title: Load per width against overlap
- Recommended prediction against test:
    template: pipeline/lapshear/stages/scaffold/series.json
    x: mean_force_N
    y:
      reports/plots.csv: predicted_N
    title: Recommended prediction against test
