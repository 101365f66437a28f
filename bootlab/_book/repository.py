"""Turn on the buttons that suit the repository's host, once `_config.yml` has its address."""

import re
from typing import Any
from urllib.parse import urlsplit

from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.errors import ConfigError

_PROVIDERS = ("bitbucket", "github", "gitlab")  # the theme stops at any other
_UNSET = "https://github.com/executablebooks/jupyter-book"  # Jupyter Book's own, and its default


def enable_buttons(app: Sphinx, config: Config) -> None:
    options = config.html_theme_options
    if options.get("repository_url") == _UNSET:
        options["repository_url"] = ""  # or the copies would install from that project's site
    if not options.get("repository_url"):
        return
    options["repository_url"] = url = web_address(options["repository_url"])
    parts = urlsplit(url)
    named = (name for name in _PROVIDERS if name in parts.netloc.lower())
    provider = options.get("repository_provider") or next(named, None)
    config.bootlab_other_host = provider is None
    options["repository_provider"] = provider or "gitlab"
    options.update(use_repository_button=True, use_issues_button=provider in ("github", "gitlab"))
    # The theme's Binder link is right only for these. Other hosts often need a login anyway.
    if parts.netloc in ("github.com", "gitlab.com") and parts.path.count("/") == 2:
        launch = options["launch_buttons"]
        launch["binderhub_url"] = launch.get("binderhub_url") or "https://mybinder.org"


def on_github(config: Config) -> tuple[str, str] | None:
    """The owner and name of the repository, if it is on github.com."""
    url = config.html_theme_options.get("repository_url") or ""
    found = re.fullmatch(r"https?://(?:www\.)?github\.com/([^/]+)/([^/]+)", url, re.IGNORECASE)
    return (found[1], found[2]) if found else None


def web_address(given: str) -> str:
    """The page of a repository, from that or from either address that one clones it by."""
    url = re.sub(r"^(?:ssh://)?[\w.-]+@([\w.-]+)(?::\d+/|[:/])", r"https://\1/", given.strip())
    found = re.fullmatch(r"(https?://)(?:[^/@]*@)?([^/\s]+/\S+?)(?:\.git)?/*", url)
    if not found:
        raise ConfigError(
            f"repository.url in _config.yml is {given!r}. Give the address of the repository's "
            "web page, as in https://HOST/GROUP/NAME, or leave it empty."
        )
    return found[1] + found[2]


def use_plain_icon(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: Any
) -> None:
    """A host of unknown make passes for GitLab in the theme, but should not wear its logo."""
    for button in context.get("header_buttons", []) if app.config.bootlab_other_host else []:
        if button.get("label") == "source-repository-button":
            button["icon"] = "fab fa-git-alt"
