"""The progress bar."""

from tqdm import tqdm


class Progress(tqdm):  # type: ignore[misc]
    monitor_interval = 0  # tqdm's monitor is a thread, which a browser cannot start
