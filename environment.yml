# From the top of the checkout: conda env create -f environment.yml && conda activate learn-to-admit
name: learn-to-admit
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - --requirement requirements.lock
      - --editable .
