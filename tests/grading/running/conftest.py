import pytest

from bootlab.grading._notebooks.files import Cell
from bootlab.grading._running.limits import Limits
from bootlab.grading._running.sandbox import launcher
from bootlab.grading._running.supervisor import Execution


@pytest.fixture(scope="session")
def execute():
    """Run cells, each a source or a pair of id and source, against a reference."""
    safest = launcher()

    def run(reference, sources, files=(), seconds=60, stand_ins=()):
        pairs = [s if isinstance(s, tuple) else ("", s) for s in sources]
        cells = [Cell("code", source, cell_id) for cell_id, source in pairs]
        limits = Limits(seconds, 2**31)
        return Execution(cells, reference, dict(files), safest, limits, stand_ins).run()

    return run
