"""Each lesson runs, with the code of its folded answer, and its widgets answer a change."""

import re

import nbformat
import pytest
from nbclient import NotebookClient

from workbench.serving.lessons import originals

# An error in a widget's callback would only be logged, so each control is moved from a cell.
MOVE_EVERY_CONTROL = """
import ipywidgets
controls = {w for w in list(globals().values()) if isinstance(w, ipywidgets.ValueWidget)}
before = [w.value for w in controls if isinstance(w, ipywidgets.HTML)]
for control in controls:
    if getattr(control, "options", None):
        control.index = (control.index + 1) % len(control.options)
    elif isinstance(control, ipywidgets.IntSlider | ipywidgets.FloatSlider | ipywidgets.FloatText):
        control.value += control.step
    elif isinstance(control, ipywidgets.Text):
        control.value += " + x"
assert before != [w.value for w in controls if isinstance(w, ipywidgets.HTML)]
"""


@pytest.mark.parametrize("path", originals(), ids=lambda path: path.stem)
def test_the_lesson(path, tmp_path):
    notebook = nbformat.read(path, as_version=4)
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells)
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    assert "## Predict" in prose and "## Exercise" in prose
    (answer,) = re.findall(r"<details>.*?```python\n(.*?)```", prose, re.DOTALL)
    notebook.cells += map(nbformat.v4.new_code_cell, (answer, MOVE_EVERY_CONTROL))

    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert any("application/vnd.jupyter.widget-view+json" in o.get("data", ()) for o in outputs)
    assert not [o for o in outputs if o.get("name") == "stderr" and "Compiling" not in o.text]
