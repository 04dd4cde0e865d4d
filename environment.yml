# In a checkout: conda env create, then conda activate inclusion-workbench
name: inclusion-workbench
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - anywidget>=0.9.13
  - bqplot>=0.13.1
  - charset-normalizer>=3.3
  - ipydatagrid>=1.4
  - ipykernel>=6.29.5
  - ipywidgets>=8.1.5
  - jupyter_client>=8.6
  - jupyterlab>=4.3
  - llvmlite>=0.44
  - matplotlib>=3.9
  - mpmath>=1.3
  - nbformat>=5.10
  - numba>=0.61
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2.2
  - pillow>=10.4
  - platformdirs>=4.2
  - pyproj>=3.7
  - rich>=13.8
  - tornado>=6.4
  - traitlets>=5.14
  - typer>=0.16
  - voila>=0.5.8
  - pip
  - pip:
      - .
