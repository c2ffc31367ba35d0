site_name: wolfcore
site_description: Optimization without derivatives, with grey wolf optimizers and a fast C++ core
theme:
  name: readthedocs
  highlightjs: false
markdown_extensions:
  - toc: { permalink: true }
validation:
  omitted_files: warn
  anchors: warn
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [python]
          options:
            extensions: [scripts/reference_defaults.py]
            show_root_heading: true
            show_source: false
            filters: ["!^_", "^__call__$"]
            show_bases: false
            heading_level: 3
            members_order: source
            merge_init_into_class: true
            docstring_section_style: list
            docstring_options: { warnings: false }
nav:
  - Start: index.md
  - choosing.md
  - glossary.md
  - Tutorials:
      - tutorials/constrained-design.md
      - tutorials/curve-fit.md
      - tutorials/slow-simulator.md
      - tutorials/two-objectives.md
      - tutorials/load-dispatch.md
      - tutorials/model-tuning.md
      - tutorials/feature-selection.md
      - tutorials/algorithm-to-paper.md
  - Guides:
      - guides/running.md
      - guides/constraints.md
      - guides/variables.md
      - guides/small-budgets.md
      - guides/noise.md
      - guides/several-objectives.md
      - guides/compiled-objectives.md
      - guides/parallel.md
      - guides/trials.md
      - guides/islands.md
      - guides/checkpoints.md
      - guides/scipy.md
      - guides/own-algorithm.md
      - guides/studies.md
      - guides/paper-tables.md
      - guides/bias-report.md
      - guides/plots.md
      - guides/command-line.md
  - Algorithms:
      - algorithms/gwo.md
      - algorithms/vagwo.md
      - algorithms/agwo.md
      - algorithms/fsgwo.md
      - algorithms/bgwo.md
      - algorithms/gbo.md
      - algorithms/baselines.md
      - algorithms/rivals.md
      - algorithms/auto.md
      - algorithms/auto-discrete.md
      - algorithms/pareto.md
      - algorithms/origin-bias.md
  - Problems:
      - problems/classic.md
      - problems/competitions.md
      - problems/engineering.md
      - problems/dispatch.md
      - problems/fronts.md
      - problems/regulator.md
      - problems/waveguide.md
  - Measurements:
      - speed.md
      - reproduction.md
      - scikit-learn-benchmarks.md
  - Reference:
      - reference/python.md
      - reference/cpp.md
      - formats/checkpoint.md
      - formats/study-folder.md
      - limits.md
      - platforms.md
      - architecture.md
