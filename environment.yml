# conda env create -f environment.yml && conda activate slotting
name: slotting
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - anywidget>=0.9.18
  - charset-normalizer>=3.3
  - filelock>=3.13
  - highspy>=1.12
  - ipykernel>=6.29
  - ipython>=8.0
  - ipywidgets>=8.1
  - jinja2>=3.1
  - jupyter_client>=8.0
  - jupyter_core>=5.1
  - jupyter_server>=2.4
  - jupyterlab>=4.2
  - llvmlite>=0.44
  - matplotlib>=3.9
  - nbclient>=0.10
  - nbconvert>=7.16.5
  - nbformat>=5.7
  - numba>=0.61
  - numpy>=2.0
  - pandas>=3.0.2
  - papermill>=2.6
  - pillow>=10
  - pyarrow>=17
  - python-calamine>=0.5
  - pyyaml>=6.0
  - scipy>=1.15
  - tomlkit>=0.13
  - tqdm>=4.66
  - xlrd>=2.0.1
  - xlsxwriter>=3.2
  - pip
  - pip:
      - --editable .
