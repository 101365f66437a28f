"""What ran on the student's machine, or in Colab, runs here."""

from bootlab.grading._answers.reference import Reference

FILES = {
    "times.csv": b"7\n",
    "old/times.csv": b"1\n",
    "data/wages.csv": b"8\n",
    "mytools.py": b"def seven():\n    return 7\n",
    "numpy.py": b"raise SystemExit",
    "random.py": b"raise SystemExit",
    "statistics.py": b"raise SystemExit",
}
SETUP = """\
import glob, io, os, shutil
from pathlib import Path
import matplotlib.pyplot as plt, numpy as np, pandas as pd
def read(path):
    found = {
        int(open(path).read()),
        int(Path(path).read_text()),
        int(pd.read_csv(path, header=None).iloc[0, 0]),
        int(np.loadtxt(path)),
        int(np.genfromtxt(path)),
    }
    assert os.path.exists(path) and Path(path).is_file() and len(found) == 1
    return found.pop()
"""
PLAIN = [
    "import statistics; assert statistics.mean([1, 3]) == 2",
    "from mytools import seven; assert seven() == 7",
    "%%writefile fresh.py\nn = 3",
    "import fresh; assert fresh.n == 3",
    "%run fresh.py\nassert n == 3",
    "assert not os.path.exists('/content/other.csv') and not Path('cache.npy').exists()",
    "try:\n    import google.colab\nexcept ImportError:\n    pass\nelse:\n    assert False",
    "Path('out/a').mkdir(parents=True); open('out/a/x', 'w'); assert os.listdir('out/a') == ['x']",
    "get_ipython().run_line_magic('matplotlib', 'inline')",
    "2 + 3",
    "assert _ == 5",
    "import asyncio\nawait asyncio.sleep(0)",
]
REDIRECTED = [
    "assert read('/content/times.csv') == 7",
    "assert read('/content/drive/MyDrive/Stats 101/old/times.csv') == 1",
    r"assert read(r'C:\Users\Ann\Downloads\Times.csv') == 7",
    "assert read('C:/Users/Ann/times (1).csv') == 7",
    "assert read(os.path.expanduser('~/Downloads/times.csv')) == 7",
    "assert read(Path.home() / 'Desktop' / 'wages.csv') == 8",
    "assert read(os.path.join('..', 'data', 'wages.csv')) == read('wages.csv') == 8",
    "%cd /content/drive/MyDrive\nassert read('times.csv') == 7",
    r"os.chdir(r'C:\Users\Ann'); assert read('times.csv') == 7",
    "assert glob.glob('/content/t*.csv') == ['/content/times.csv']",
    "%run /Users/ann/mytools.py\nassert seven.__module__ == '__main__'",
    "shutil.copy('/content/drive/MyDrive/times.csv', '.'); assert read('times.csv') == 7",
    "%%writefile /content/remote.py\nn = 4",
    "os.makedirs('/Users/ann/plots', exist_ok=True); import remote; assert remote.n == 4",
    "plt.plot([1, 2]); plt.savefig('C:/Users/Ann/plots/a.png')",
    "pd.Series([5]).to_csv('/Users/ann/times.csv', index=False, header=False)\n"
    "assert (read('/Users/ann/times.csv'), read('times.csv')) == (5, 7)",
    "np.savetxt('/content/b.txt', [6], '%d'); np.save('/content/c', 6)\n"
    "assert read('/content/b.txt') == np.load('/content/c.npy') == 6",
    "%reset -f\nassert open('/content/times.csv').read() == '7\\n'",
]
COLAB = [
    "from google.colab import drive, files, output, userdata\n"
    "drive.mount('/content/drive', force_remount=True); files.download('times.csv')\n"
    "output.clear(); userdata.get('name')\n"
    "assert files.upload()['wages.csv'] == files.upload()['wages (2).csv'] == b'8\\n'",
    "import google.colab.drive; google.colab.drive.flush_and_unmount()",
]


def test_modules_paths_and_colab(execute):
    groups = [([SETUP, *PLAIN], ""), (REDIRECTED, "own path redirected")]
    groups += [(COLAB, "Colab command skipped")]
    cells = [(source, cause) for sources, cause in groups for source in sources]
    missing = "open('/content/other.csv')"
    run = execute(Reference("hw", []), [*(source for source, _ in cells), missing], FILES)
    *notes, last = run.notes
    assert [(str(note), note.harmless or note.detail) for note in notes] == [
        (f"{cause} in cell {n}", True) for n, (_, cause) in enumerate(cells, 1) if cause
    ]
    assert "No such file or directory: '/content/other.csv'" in last.detail
