# For conda and Binder. The pins are in requirements.txt.
name: fishbook
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.txt
      - -e .
