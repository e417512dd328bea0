# conda env create -f environment.yml && conda activate malnut
name: malnut
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - --constraint requirements.txt
      - --editable .[dev]
