"""Start a worker: inside bubblewrap where that works, and always with a bare environment."""

import os
import shutil
import site
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[2]
_SYSTEM = ("/usr", "/bin", "/lib", "/lib64", "/nix/store", "/etc/ld.so.cache", "/etc/alternatives")
_PYTHON = ("bin", "lib", "lib64", "share", "pyvenv.cfg")
_INHERITED = ("PATH", "SYSTEMROOT", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH")
_SETTINGS = {
    "BOOTLAB_PROGRESS": "0",
    "MPLBACKEND": "agg",
    "PYTHONBREAKPOINT": "0",
    "PYTHONHASHSEED": "0",
    "PYTHONUTF8": "1",
    "LOKY_MAX_CPU_COUNT": "1",
    **{f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL")},
}
_START = (
    "import sys; sys.path.append(sys.argv.pop()); "
    "from bootlab.grading._running.worker import serve; "
)

_APPARMOR = Path("/proc/sys/kernel/apparmor_restrict_unprivileged_userns")
_INSTALL = "To get one on Debian or Ubuntu, run: sudo apt install bubblewrap"
_ALLOW = (
    "This system keeps user namespaces from ordinary users, as Ubuntu does from 24.04. To allow "
    f"them until it restarts, run: sudo sysctl -w kernel.{_APPARMOR.name}=0"
)


@dataclass(frozen=True)
class Launcher:
    """How workers start. `unsafe` says why there is no sandbox, and is empty if there is one."""

    bubblewrap: tuple[str, ...]
    unsafe: str
    font_caches: tuple[Path, ...] = ()
    remedy: str = ""  # how to get a sandbox, if that is known

    def start(self, folder: Path, code: str = "serve()") -> subprocess.Popen[bytes]:
        """Start a worker that works in `folder/work` and can write only within `folder`."""
        work, home = folder / "work", folder / "home"
        work.mkdir(exist_ok=True)
        home.mkdir()
        for cache in self.font_caches:  # or matplotlib would search the fonts for every student
            shutil.copy(cache, home)
        environment = {name: os.environ[name] for name in _INHERITED if name in os.environ}
        homes = ("HOME", "USERPROFILE", "TMPDIR", "TEMP", "MPLCONFIGDIR", "IPYTHONDIR")
        environment |= _SETTINGS | dict.fromkeys(homes, str(home))
        environment["PYTHONUSERBASE"] = site.getuserbase()
        command = [sys.executable, "-P", "-c", _START + code, str(_PACKAGE.parent)]
        if self.bubblewrap:
            writable = ["--bind", str(folder), str(folder), "--bind", str(home), "/dev/shm"]
            sealed = ["--remount-ro", "/dev", "--remount-ro", "/", "--chdir", str(work)]
            program, *options = self.bubblewrap
            command = [program, "--bind", str(home), "/tmp", *options, *writable, *sealed, *command]
        return subprocess.Popen(
            command,
            cwd=work,
            env=environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,  # the worker lets go of it as soon as it has started
            start_new_session=True,
        )


def launcher(private: Iterable[Path] = (), *, sandbox: bool = True) -> Launcher:
    """The safest launcher that works here. No worker in a sandbox sees the `private` paths."""
    import matplotlib.font_manager
    import psutil  # noqa: F401  (its absence must stop the command, and not fail each student)

    fonts = tuple(Path(matplotlib.get_cachedir()).glob("fontlist-*.json"))
    program = shutil.which("bwrap")
    if not sandbox:
        return Launcher((), "it was turned off", fonts)
    if sys.platform != "linux":
        return Launcher((), "it needs Linux", fonts)
    if program is None:
        return Launcher((), "bubblewrap is not installed", fonts, _INSTALL)
    sandboxed = Launcher((program, *_options(private)), "", fonts)
    with tempfile.TemporaryDirectory(prefix="bootlab-") as folder:
        trial = sandboxed.start(Path(folder), "pass")
        complaint = trial.communicate()[1].decode(errors="replace").strip()
    if trial.returncode == 0:
        return sandboxed
    restricted = _APPARMOR.is_file() and _APPARMOR.read_bytes().strip() == b"1"
    reason = f"bubblewrap does not work here: {complaint[-200:]}"
    return Launcher((), reason, fonts, _ALLOW if restricted else "")


def _options(private: Iterable[Path]) -> list[str]:
    """Show a worker the system's programs, Python and its packages, and nothing else."""
    prefixes = {sys.prefix, sys.base_prefix, str(Path(sys.executable).resolve().parents[1])}
    python = [Path(prefix, part) for prefix in prefixes for part in _PYTHON]
    python += [*map(Path, [*site.getsitepackages(), site.getusersitepackages()]), _PACKAGE]
    python += _links(Path(sys.executable))
    shown = sorted({path for path in [*map(Path, _SYSTEM), *python] if path.exists()})
    roots = [path for path in shown if not any(other in path.parents for other in shown)]
    options = ["--unshare-all", "--die-with-parent", "--new-session", "--cap-drop", "ALL"]
    options += ["--proc", "/proc", "--dev", "/dev"]
    for root in roots:
        options += ["--ro-bind", str(root), str(root)]

    # A course can lie inside a folder that is shown, as in a container's /usr/src/app.
    covered: list[Path] = []
    for path in sorted(path.resolve() for path in private if path.exists()):
        for root in roots:
            if not path.is_relative_to(root.resolve()):
                continue
            place = root / path.relative_to(root.resolve())
            if place not in shown and not any(map(place.is_relative_to, covered)):
                covered.append(place)
                options += _cover(place, [part for part in shown if part.is_relative_to(place)])
    return options


def _links(path: Path) -> list[Path]:
    """Each step of a chain of symbolic links."""
    if not path.is_symlink():
        return [path]
    return [path, *_links(Path(os.path.normpath(path.parent / path.readlink())))]


def _cover(place: Path, needed: list[Path]) -> list[str]:
    if place.is_file():
        return ["--ro-bind", os.devnull, str(place)]
    tops = [path for path in needed if not any(other in path.parents for other in needed)]
    again = [word for path in tops for word in ("--ro-bind", str(path), str(path))]
    return ["--tmpfs", str(place), *again, "--remount-ro", str(place)]
