"""Running a page in a kernel leaves the calling process as it was."""

import gc
import signal
from concurrent.futures import ThreadPoolExecutor

import pytest
from nbclient.exceptions import CellExecutionError
from nbformat.v4 import new_code_cell, new_notebook

from bootlab._book import execute


def page(code):
    return new_notebook(cells=[new_code_cell(code)])


@pytest.fixture
def handlers():
    """SIGINT ignored, as in a shell's background job, and a handler of the caller's own."""
    own = {signal.SIGINT: signal.SIG_IGN, signal.SIGTERM: lambda *_: None}
    earlier = {number: signal.signal(number, handler) for number, handler in own.items()}
    yield own
    for number, handler in earlier.items():
        signal.signal(number, handler)


def test_the_callers_signal_handlers_outlast_a_page_that_runs_or_fails(tmp_path, handlers):
    execute.run(page("1 + 1"), tmp_path)
    assert {number: signal.getsignal(number) for number in handlers} == handlers
    with pytest.raises(CellExecutionError, match="ZeroDivisionError"):
        execute.run(page("1 / 0"), tmp_path)
    assert {number: signal.getsignal(number) for number in handlers} == handlers


@pytest.mark.filterwarnings("error::ResourceWarning", "error::pytest.PytestWarning")
def test_a_page_runs_in_a_thread_and_leaves_no_event_loop_open(tmp_path, handlers):
    with ThreadPoolExecutor(1) as pool:
        done = pool.submit(execute.run, page("print(1 + 1)"), tmp_path).result()
    assert done.cells[0].outputs[0].text == "2\n"
    gc.collect()  # whatever is still open warns now
