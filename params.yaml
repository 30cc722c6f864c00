# Parameters of the stages. `dvc repro` runs again only what a change affects.
reduce:
  confidence: 0.95  # of the means' intervals and the comparisons
fit:
  force_degree: 3  # lowered where there are too few overlaps to test it
  stress_degree: 2  # for the shear strength and its reduced form
  confidence: 0.95  # of the bands and the optimum's interval
  plateau_share: 0.95  # the optimum reaches this share of the top load
  bootstrap_samples: 2000  # for the optimum's interval
  seed: 1  # of the bootstrap
predict:
  finite_elements: false  # also where a closed form applies
report:
  table_rows: 300  # a page shows at most this many; the files hold all
  plot_points: 1500  # a plot shows a sample of more than this many
