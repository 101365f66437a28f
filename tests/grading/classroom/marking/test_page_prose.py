from dataclasses import replace

import pytest

from bootlab.grading._classroom.marking.page.anonymity import unsigned
from bootlab.grading._classroom.marking.page.prose import prose
from bootlab.grading._classroom.marking.page.wording import wording
from tests.grading.classroom.marking.page_helpers import HOSTILE, QUIZ, student


def elements(nodes):
    for node in nodes:
        if not isinstance(node, str):
            yield node
            yield from elements(node[2])


def text_of(nodes):
    return "".join(node if isinstance(node, str) else text_of(node[2]) for node in nodes)


def formulas(text):
    return [text_of([node]) for node in elements(prose(text)) if node[0] == "math"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"So $\theta^*$ and $x^*$ differ.", ["θ∗", "x∗"]),
        (r"$$\frac{1}{n}$$ then \(a<b\) and \[c\]", ["1n", "a<b", "c"]),
        (r"Spaced: $ \mu = 3 $, or $ n $, or $2 \pi $.", ["μ=3", "n", "2π"]),
        ("It costs $5, so $x_1$ is $6.", ["x1"]),
        ("$95% + z$", ["95%+z"]),
        ("\\begin{align}\na &= b \\\\\n&= c\n\\end{align}", ["a=b=c"]),
        (r"$$\begin{aligned} a &= b \\ &= c \end{aligned}$$", ["a=b=c"]),
        (r"$\text{a<b \& c}$", ["a<b\xa0&\xa0c"]),
    ],
)
def test_mathematics_is_found(text, expected):
    assert formulas(text) == expected


@pytest.mark.parametrize(
    "text",
    [
        "Between $5 and $6.",
        "From $5-$6, or US$7 to US$8, or 5$ and 6$.",
        "It is $5 when n = 3, and the $ sign is odd.",
        r"$\frac{1}{2$",
        r"$\frac{1}$",
        r"$x^$",
        r"$\thetta + 1$",
        r"$a\phantom{hidden}$",
        r"$\text{a {b} c}$",
        r"$\newcommand{\a}{\b\b}\a$",
        "$" + "{" * 300 + "x" + "}" * 300 + "$",
        HOSTILE,
        "[here](javascript:alert(1)) ![plot](http://example.invalid/a.png)",
        "[1]: http://example.invalid/source",
        "\ue0007\ue001 $x$",
        "&#xE000;7&#xE001;",
        ">" * 200 + " deep",
    ],
    ids=lambda text: ascii(text[:30]),
)
def test_prices_bad_tex_and_html_are_shown_as_typed(text):
    nodes = prose(text)
    assert text_of(nodes) == text
    assert {node[0] for node in elements(nodes)} <= {"p", "code", "pre"}


def test_code_holds_no_mathematics():
    nodes = prose("Use `d$x + d$y`.\n\n    a = '$b$'")
    assert text_of(nodes) == "Use d$x + d$y.a = '$b$'\n"


def test_tex_cannot_link_colour_or_place():
    nodes = prose(r"$\href{javascript:x}{a}\color{white}b\hspace{-900em}\style{top:0}{c}$")
    assert text_of(nodes) == "abc"
    assert {name for node in elements(nodes) for name in node[1]} == {"display"}


def test_markdown_keeps_its_lists_and_emphasis():
    item = ("li", {}, [("em", {}, ["b"])])
    assert prose("2. *b*") == [("ol", {"start": "2"}, [item])]


def test_the_wording_runs_from_the_heading_and_leaves_out_code():
    assert wording(QUIZ["why"], QUIZ) == "## 4. In words\n\nWhy is the histogram skewed?"
    cells = [*QUIZ.cells[:-1], "given", "spare", "more", "a4"]
    texts = [
        *QUIZ.texts[:-1],
        "# The data\n%time\nx = 1",
        "# Your code here",
        "Explain.",
        QUIZ.texts[-1],
    ]
    longer = replace(QUIZ, cells=cells, texts=texts)
    assert wording(QUIZ["why"], longer).endswith("skewed?\n\nExplain.")
    assert wording(QUIZ["why"], replace(QUIZ, texts=[])) == ""


def test_a_signature_is_hidden_and_ordinary_words_are_not():
    text = "The long wait will recur. Longer. By will long (LONG), /Users/wl7/Will Long.ipynb"
    expected = "The long wait will recur. Longer. By [name] ([name]), /Users/[name]/[name]"
    assert unsigned(text, student("Will Long")) == expected
