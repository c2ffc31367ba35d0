site_name: wolfcore
site_description: Optimization of functions that you can only call, with a fast C++ core
theme:
  font: false # so that no page asks the network for one
  icon: { logo: material/paw }
  features:
    - content.code.copy
    - navigation.footer
    - navigation.indexes
    - navigation.tabs
    - search.highlight
    - toc.follow
  palette:
    - media: "(prefers-color-scheme: light)"
      scheme: default
      toggle: { icon: material/weather-night, name: Dark }
    - media: "(prefers-color-scheme: dark)"
      scheme: slate
      toggle: { icon: material/weather-sunny, name: Light }
extra_css: [styles/manual.css]
markdown_extensions:
  - md_in_html
  - pymdownx.highlight
  - pymdownx.superfences
  - scripts.site.pages:Pages
  - tables
  - toc: { permalink: true, toc_depth: 2 }
validation:
  anchors: warn
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [python]
          options:
            extensions: [scripts/site/reference.py]
            show_root_heading: true
            show_source: false
            separate_signature: true
            show_signature_annotations: false
            filters: ["!^_", "^__call__$"]
            show_bases: false
            heading_level: 2
            members_order: source
            merge_init_into_class: true
            docstring_section_style: list
            docstring_options: { warnings: false }
nav:
  - Start:
      - index.md
      - choosing.md
      - glossary.md
  - Tutorials:
      - tutorials/index.md
      - tutorials/constrained-design.md
      - tutorials/curve-fit.md
      - tutorials/slow-simulator.md
      - tutorials/two-objectives.md
      - tutorials/order-stops.md
      - tutorials/load-dispatch.md
      - tutorials/model-tuning.md
      - tutorials/feature-selection.md
      - tutorials/algorithm-to-paper.md
  - Guides:
      - guides/running.md
      - guides/constraints.md
      - guides/variables.md
      - guides/several-objectives.md
      - guides/noise.md
      - guides/log.md
      - guides/job-files.md
      - guides/command-line.md
      - guides/scipy.md
      - Long runs:
          - guides/parallel.md
          - guides/checkpoints.md
          - guides/trials.md
          - guides/compiled-objectives.md
          - guides/islands.md
      - Research:
          - guides/own-algorithm.md
          - guides/studies.md
          - guides/plots.md
  - Algorithms:
      - algorithms/index.md
      - algorithms/auto.md
      - algorithms/gwo.md
      - algorithms/vagwo.md
      - algorithms/agwo.md
      - algorithms/fsgwo.md
      - algorithms/bgwo.md
      - algorithms/gbo.md
      - algorithms/baselines.md
      - algorithms/rivals.md
      - algorithms/pareto.md
      - algorithms/origin-bias.md
  - Problems:
      - problems/classic.md
      - problems/competitions.md
      - problems/engineering.md
      - problems/dispatch.md
      - problems/models.md
  - Measurements:
      - benchmarks.md
      - speed.md
      - reproduction.md
      - scikit-learn-benchmarks.md
  - Reference:
      - reference/python.md
      - reference/results.md
      - reference/variables.md
      - reference/algorithms.md
      - reference/pareto.md
      - reference/problems.md
      - reference/studies.md
      - reference/sklearn.md
      - reference/cpp.md
      - File formats:
          - formats/log.md
          - formats/checkpoint.md
          - formats/study-folder.md
      - limits.md
      - platforms.md
      - architecture.md
