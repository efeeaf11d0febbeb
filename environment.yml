# From the top of the checkout: conda env create -f environment.yml && conda activate learn-to-admit
name: learn-to-admit
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - pip
  - pip:
      # The lock pins these and everything else, so this is the environment that ./run tests.
      - --requirement requirements.lock
      - snakemake
      - numpy
      - scipy
      - pandas
      - matplotlib
      - numba
      - jupyterlab
      - --editable .
