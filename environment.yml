# From the root of the checkout: conda env create -f environment.yml
name: schedlib
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - distributed>=2024.8
  - hatchling>=1.25
  - hypothesis>=6.100
  - ipykernel>=6.17.1
  - ipython>=7.34
  - ipywidgets>=7.7.1
  - jinja2>=3.1.5
  - jupyter_client>=7.4.9
  - jupyterlab>=4.2
  - latex2mathml>=3.77
  - matplotlib>=3.9
  - nbclient>=0.10
  - nbconvert>=7.16.5
  - nbformat>=5.10
  - nbval>=0.11
  - numpy>=2.0
  - openpyxl>=3.1.3,<3.2
  - pandas>=2.2
  - papermill>=2.6
  - pytest>=8.0
  - pytest-xdist>=3.6
  - python-calamine>=0.6.2
  - pyyaml>=6.0
  - scipy>=1.13
  - sympy>=1.13
  - tqdm>=4.66
  - pip
  - pip:
      - -e .
