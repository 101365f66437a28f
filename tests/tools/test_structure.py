import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from tools import structure

FIGURE = new_output("display_data", data={"text/plain": "<Figure size 640x380 with 1 Axes>"})


def ran(source, *outputs, **metadata):
    return new_code_cell(source, execution_count=1, outputs=list(outputs), metadata=metadata)


def stream(text, name="stdout"):
    return new_output("stream", name=name, text=text)


def problems(*cells):
    return list(structure.problems(new_notebook(cells=[ran("SEED = 1"), *cells])))


def test_a_tidy_chapter_passes():
    assert not problems(
        ran("plot()", FIGURE, caption="Slopes.", alt="A histogram."),
        ran("f()", stream("BootstrapWarning: few\n", "stderr"), tags=["warns"]),
        new_markdown_cell("### Exercise 1: Median"),
        ran("# Your work here", tags=["your-turn"]),
        new_markdown_cell("#### Solution"),
    )


@pytest.mark.parametrize(
    ("cell", "complaint"),
    [
        (ran("SEED = 2"), "2 lines"),
        (new_code_cell("f()"), "has not been run"),
        (ran("f()  # NBVAL_IGNORE_OUTPUT"), "exempt from nbval"),
        (ran("f()", tags=["nbval-skip"]), "unknown tag"),
        (ran("f()", stream("RuntimeWarning: overflow", "stderr")), "stderr"),
        (ran("f()", tags=["warns"]), "only if"),
        (ran("f()", stream("/home/someone/data.csv")), "path"),
        (ran("f()", stream("2.2e-16")), "differ between machines"),
        (ran("f()", stream("0.30000000000000004")), "differ between machines"),
        (ran("f()", new_output("display_data", data={"image/png": ""})), "stores an image"),
        (ran("x > 0", tags=["guard"]), "asserts nothing"),
        (ran("assert rng.random() < 1", tags=["guard"]), "draws from `rng`"),
        (ran("plot()", FIGURE, caption="Slopes."), "no alt"),
        (ran("plot()", FIGURE, alt="A histogram."), "no caption"),
        (new_markdown_cell("See {cite}`efron1979`."), "JupyterLab cannot show"),
        (new_markdown_cell("### Exercise 1: Median"), "your-turn"),
        (new_markdown_cell("### Exercise 1: Median (easy, pencil)"), "`#### Solution` next"),
        (new_markdown_cell("Text.\n\n### Optional: A proof"), "must begin its cell"),
        (ran("f()", tags=["nbval-ignore-output"]), "unknown tag"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_each_slip_is_named(cell, complaint):
    (problem,) = problems(cell)
    assert complaint in problem
