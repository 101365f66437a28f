import ast

import pytest

from bootlab.grading._notebooks.slicing import needed

# Lines that end in + are those that `answer` needs.
PROGRAMS = {
    "another question and its plot are skipped": """
import numpy as np  # +
import matplotlib.pyplot as plt
rng = np.random.default_rng(SEED)  # +
other = [rng.random() for b in range(9)]
plt.hist(other)
np.testing.assert_allclose(other, other)
answer = [rng.random() for b in range(9)]  # +
print(answer)
""",
    "changes in place": """
values = []  # +
table = {}  # +
for b in range(3): values.append(b)  # +
for b in range(3): unrelated = b
table["n"] = 1  # +
table["n"] += 1  # +
rng.shuffle(values)  # +
answer = values, table  # +
""",
    "a reused name": """
replicates = slow()
first = replicates.std()
replicates = fast()  # +
answer = replicates.std()  # +
""",
    "a function reads globals set after it": """
x = 5
def draw(x): return helper(x) * scale  # +
def helper(y): return y  # +
scale = 2  # +
answer = draw(1)  # +
""",
    "a function that fills its argument": """
def fill(out): out.append(1)  # +
answer = []  # +
fill(answer)  # +
""",
    "the global generator": """
import numpy as np  # +
np.random.seed(SEED)  # +
answer = np.random.rand()  # +
""",
    "a branch that may not run": """
answer = 1  # +
if flag: answer = 2  # +
""",
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_only_what_the_answer_needs_is_kept(name):
    lines = PROGRAMS[name].strip().split("\n")
    kept = needed(ast.parse("\n".join(lines)).body, {"answer"})
    assert [lines[n] for n in kept] == [line for line in lines if line.endswith("+")]
