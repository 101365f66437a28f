"""Which buttons a repository's address turns on. test_build.py builds some of these."""

from types import SimpleNamespace

import pytest
from sphinx.errors import ConfigError

from bootlab._book.repository import enable_buttons, web_address


@pytest.mark.parametrize(
    "given",
    [
        " https://git.uni.test/stats/course/",
        "https://git.uni.test/stats/course.git",
        "https://someone:token@git.uni.test/stats/course.git",
        "git@git.uni.test:stats/course.git",
        "ssh://git@git.uni.test:2222/stats/course.git",
    ],
)
def test_any_address_to_clone_by_leads_to_the_web_page(given):
    assert web_address(given) == "https://git.uni.test/stats/course"


@pytest.mark.parametrize("given", ["stats/course", "https://git.uni.test", "file:///course"])
def test_what_has_no_web_page_is_refused(given):
    with pytest.raises(ConfigError, match="https://HOST/GROUP/NAME"):
        web_address(given)


@pytest.mark.parametrize(
    ("url", "provider", "issues", "binder"),
    [
        ("https://github.com/a/b", "", True, True),
        ("https://gitlab.com/a/b", "", True, True),
        ("https://gitlab.com/a/group/b", "", True, False),
        ("https://gitlab.uni.test/a/b", "", True, False),
        ("https://git.uni.test/a/b", "gitlab", True, False),
        ("https://git.uni.test/github/b", "", False, False),
        ("https://bitbucket.org/a/b", "", False, False),
    ],
)
def test_only_buttons_that_would_work_come_on(url, provider, issues, binder):
    options = {"repository_url": url, "repository_provider": provider, "launch_buttons": {}}
    enable_buttons(None, SimpleNamespace(html_theme_options=options))
    assert options["use_repository_button"]
    assert (options["use_issues_button"], bool(options["launch_buttons"])) == (issues, binder)
