"""Give Sphinx each notebook with fresh outputs, in place of Jupyter Book's own execution."""

import re
import shutil
from pathlib import Path

from joblib import Parallel, cpu_count, delayed
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment
from sphinx.errors import SphinxError
from sphinx.util import logging

from bootlab._book import execute

logger = logging.getLogger(__name__)


class NotebookFailed(SphinxError):
    category = "Notebook failed"


def take_over_execution(app: Sphinx, config: Config) -> None:
    config.bootlab_execution, config.nb_execution_mode = config.nb_execution_mode, "off"
    config.bootlab_library = execute.library_fingerprint()
    config.bootlab_cache = config.bootlab_cache or str(Path(app.outdir).parent / ".outputs")
    if config.bootlab_execution == "force":
        shutil.rmtree(config.bootlab_cache, ignore_errors=True)


def executed(app: Sphinx, docname: str) -> execute.Notebook:
    path = Path(app.env.doc2path(docname))
    notebook = execute.read(path)
    if app.config.bootlab_execution == "off":
        return notebook
    try:
        return execute.with_outputs(
            notebook, path.parent, Path(app.config.bootlab_cache), app.config.nb_execution_timeout
        )
    except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
        plain = re.sub(r"\x1b\[[\d;]*m", "", str(error))
        raise NotebookFailed(f"{path.name}: {plain}") from None


def is_notebook(app: Sphinx, docname: str) -> bool:
    return str(app.env.doc2path(docname)).endswith(".ipynb")


def run_notebooks(app: Sphinx, env: BuildEnvironment, docnames: list[str]) -> None:
    """Fill the cache on all cores, ahead of Sphinx, which reads one page at a time."""

    def run(docname: str) -> None:
        executed(app, docname)
        logger.info("outputs ready: %s", docname)

    Parallel(n_jobs=min(cpu_count(), 8), backend="threading")(
        delayed(run)(docname) for docname in docnames if is_notebook(app, docname)
    )
