# Outputs persist: bad input leaves the last good reports in place, and a stage works
# only on the campaigns that changed.
stages:
  ingest:
    cmd: lapshear stage ingest
    deps:
    - data/raw
    - pipeline/lapshear/__init__.py
    - pipeline/lapshear/_version.py
    - pipeline/lapshear/errors.py
    - pipeline/lapshear/inputs.py
    - pipeline/lapshear/intake
    - pipeline/lapshear/mechanics
    - pipeline/lapshear/settings.py
    - pipeline/lapshear/stages/ingest.py
    - pipeline/lapshear/stages/store.py
    - pipeline/lapshear/text.py
    outs:
    - data/processed/ingest:
        persist: true
  validate:
    cmd: lapshear stage validate
    deps:
    - data/processed/ingest
    - pipeline/lapshear/__init__.py
    - pipeline/lapshear/_version.py
    - pipeline/lapshear/errors.py
    - pipeline/lapshear/inputs.py
    - pipeline/lapshear/mechanics/joint.py
    - pipeline/lapshear/records
    - pipeline/lapshear/settings.py
    - pipeline/lapshear/stages/store.py
    - pipeline/lapshear/stages/validate.py
    - pipeline/lapshear/text.py
    outs:
    - data/processed/validate:
        persist: true
  reduce:
    cmd: lapshear stage reduce
    deps:
    - data/processed/validate
    - pipeline/lapshear/__init__.py
    - pipeline/lapshear/_version.py
    - pipeline/lapshear/analysis/joints/results.py
    - pipeline/lapshear/analysis/recommendation.py
    - pipeline/lapshear/analysis/reducing
    - pipeline/lapshear/analysis/results
    - pipeline/lapshear/analysis/series.py
    - pipeline/lapshear/analysis/statistics
    - pipeline/lapshear/errors.py
    - pipeline/lapshear/inputs.py
    - pipeline/lapshear/mechanics
    - pipeline/lapshear/settings.py
    - pipeline/lapshear/stages/reduce.py
    - pipeline/lapshear/stages/store.py
    - pipeline/lapshear/tables
    - pipeline/lapshear/text.py
    params:
    - reduce
    outs:
    - data/processed/reduce:
        persist: true
  fit:
    cmd: lapshear stage fit
    deps:
    - data/processed/reduce
    - pipeline/lapshear/__init__.py
    - pipeline/lapshear/_version.py
    - pipeline/lapshear/analysis/fitting
    - pipeline/lapshear/analysis/joints/results.py
    - pipeline/lapshear/analysis/recommendation.py
    - pipeline/lapshear/analysis/results
    - pipeline/lapshear/analysis/series.py
    - pipeline/lapshear/analysis/statistics
    - pipeline/lapshear/errors.py
    - pipeline/lapshear/inputs.py
    - pipeline/lapshear/mechanics
    - pipeline/lapshear/settings.py
    - pipeline/lapshear/stages/fit.py
    - pipeline/lapshear/stages/store.py
    - pipeline/lapshear/tables
    - pipeline/lapshear/text.py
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
    - pipeline/lapshear/__init__.py
    - pipeline/lapshear/_version.py
    - pipeline/lapshear/analysis/joints
    - pipeline/lapshear/analysis/models.py
    - pipeline/lapshear/analysis/predicting
    - pipeline/lapshear/analysis/recommendation.py
    - pipeline/lapshear/analysis/results
    - pipeline/lapshear/analysis/series.py
    - pipeline/lapshear/errors.py
    - pipeline/lapshear/fem
    - pipeline/lapshear/inputs.py
    - pipeline/lapshear/mechanics
    - pipeline/lapshear/settings.py
    - pipeline/lapshear/stages/predict.py
    - pipeline/lapshear/stages/store.py
    - pipeline/lapshear/tables
    - pipeline/lapshear/text.py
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
    - pipeline/lapshear/__init__.py
    - pipeline/lapshear/_version.py
    - pipeline/lapshear/analysis/joints/results.py
    - pipeline/lapshear/analysis/recommendation.py
    - pipeline/lapshear/analysis/results
    - pipeline/lapshear/errors.py
    - pipeline/lapshear/inputs.py
    - pipeline/lapshear/mechanics/joint.py
    - pipeline/lapshear/report
    - pipeline/lapshear/settings.py
    - pipeline/lapshear/stages/index.py
    - pipeline/lapshear/stages/report.py
    - pipeline/lapshear/stages/store.py
    - pipeline/lapshear/tables
    - pipeline/lapshear/text.py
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
