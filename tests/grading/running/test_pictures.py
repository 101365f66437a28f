"""The plots that a student saw are the ones that a person gets to mark."""

import base64
import io

import pytest
from PIL import Image, PngImagePlugin

from bootlab.grading._answers.reference import Key, Reference
from bootlab.grading._running import replies, session

GIVEN = "plt.plot([1, 2]);"
PLOT = Reference("hw", [Key("shape", "plot", 2, cells=["own"])], texts=[GIVEN])
IMPORTS = "import matplotlib.pyplot as plt, pandas as pd, time\nplt.rc('figure', figsize=(2, 1))"
RED = (255, 0, 0)

# Each cell, and how many pictures it shows.
CELLS = [
    (IMPORTS, 0),
    (GIVEN, 0),
    ("plt.bar([1], [1], color='red')", 1),
    ("plt.plot([1, 2]); plt.show(); plt.plot([2, 1]); plt.show()", 2),
    ("fig, ax = plt.subplots(); ax.plot([1, 3]); display(fig); plt.close(fig)", 1),
    ("fig, ax = plt.subplots(); ax.plot([1, 4]); fig", 1),
    ("fig, ax = plt.subplots(); ax.plot([1, 5]); fig.show(); fig.clf()", 1),
    ("fig, ax = plt.subplots()", 0),
    ("ax.hist([1, 2, 2])", 1),
    ("x = 1", 0),
    ("fig", 1),
    ("pd.Series([1, 2]).plot.bar()", 1),
    ("import seaborn as sns\nsns.displot([1, 2, 2], height=1)", 1),
    ("plt.plot([1, 6]); plt.savefig('a.png'); plt.close()", 0),
    ("from IPython.display import Image\nImage('a.png')", 1),
    ("import matplotlib\nmatplotlib.use('TkAgg')\nplt.plot([3, 1])", 1),
    ("plt.figure(); plt.show()", 0),
    ("plt.plot([1, 7])\n1 / 0", 1),
    ("plt.plot([1, 8]); plt.title(r'$\\nosuch$')", 0),
    ("for n in range(8):\n    plt.plot([0, n]); plt.show()", 6),
]


def opened(picture):
    return Image.open(io.BytesIO(base64.b64decode(picture)))


def test_every_way_of_showing_a_plot(execute):
    run = execute(PLOT, [source for source, _ in CELLS])
    found = [(source, len(run.pictures.get(n, []))) for n, (source, _) in enumerate(CELLS, 1)]
    assert found == CELLS
    assert RED in {color for _, color in opened(run.pictures[3][0]).getcolors(10**6)}
    assert [(str(note), note.harmless) for note in run.notes] == [
        ("error in cell 18 (ZeroDivisionError)", False),
        ("plot could not be drawn in cell 19", False),
        ("some of many plots left out in cell 20", True),
    ]


def test_drawing_has_its_own_limit_and_costs_no_answer(execute, monkeypatch):
    monkeypatch.setattr(session, "_DRAWING_A_CELL", 3)
    monkeypatch.setattr(session, "_PICTURES_A_NOTEBOOK", 1)
    slow = (
        "def slow(action):\n    line, = plt.plot([1, 2])\n"
        "    def draw(renderer):\n        line.draw = lambda renderer: None\n        action()\n"
        "    line.draw = draw\n    plt.show()\n"
        "def burn(seconds):\n    end = time.process_time() + seconds\n"
        "    while time.process_time() < end: pass"
    )
    cells = [
        f"import matplotlib.pyplot\n{IMPORTS}\nimport os",
        slow,
        "slow(lambda: os._exit(1))\nkept = 1",
        "slow(lambda: burn(1.5))",
        "plt.plot([1, 2])",
        ("own", "slow(lambda: burn(99))\nkept += 1"),
    ]
    reference = Reference("hw", [*PLOT.questions, Key("kept", "value", 1, self_check=False)])
    run = execute(reference, cells, seconds=1)
    assert list(run.pictures) == [4]
    assert run.outcomes["kept"][0].values == [2]
    assert [str(note) for note in run.notes] == [
        "plot could not be drawn in cell 3",
        "some of many plots left out in cell 5",
        "plot could not be drawn in cell 6",
    ]


def test_a_run_with_stand_ins_draws_nothing(execute):
    reference = Reference("hw", [*PLOT.questions, Key("x", "value", 1, stand_in=1.0)])
    assert execute(reference, [IMPORTS, "plt.plot([1, 2])"], stand_ins=["x"]).pictures == {}


def encoded(image, kind="PNG", tail=b"", **options):
    stream = io.BytesIO()
    image.save(stream, kind, **options)
    return base64.b64encode(stream.getvalue() + tail).decode()


def test_only_the_pixels_of_a_picture_are_kept():
    words = PngImagePlugin.PngInfo()
    words.add_text("Comment", "<script>")
    clean = replies.picture(
        encoded(Image.new("RGB", (2800, 10), RED), "PNG", b"<p>", pnginfo=words)
    )
    assert opened(clean).size == (1400, 5)
    assert opened(clean).getpixel((0, 0)) == RED
    assert b"<script>" not in base64.b64decode(clean)
    assert b"<p>" not in base64.b64decode(clean)


@pytest.mark.parametrize(
    "sent",
    [
        5,
        '"><script>',
        base64.b64encode(b"<svg/>").decode(),
        encoded(Image.new("RGB", (9, 9)), "GIF"),
        encoded(Image.effect_noise((99, 99), 50))[:400],
        encoded(Image.new("1", (5000, 5000))),
    ],
    ids=["number", "markup", "svg", "gif", "cut short", "huge"],
)
def test_what_is_not_a_small_png_is_refused(sent):
    assert replies.picture(sent) == ""
