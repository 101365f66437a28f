"""Every page of the built site, in Chromium: light, dark and at a phone's width."""

from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe

from tests.book.helpers import PHONE
from tools.notebooks import pages

pytestmark = pytest.mark.site

PAGE_FAULTS = Path(__file__).with_name("page_faults.js").read_text(encoding="utf-8")
UNFOLD = """() => {
  document.querySelectorAll(".admonition .toggle-button").forEach((button) => button.click());
  document.querySelectorAll("article details").forEach((folded) => (folded.open = true));
}"""
SETTLE = """async () => {
  await document.fonts.ready;
  document.getAnimations().forEach((animation) => animation.finish());
  for (const _ of [1, 2, 3, 4]) await new Promise(requestAnimationFrame);
}"""
# The listings of source code share one template, so one stands for all.
GENERATED = ["search", "_modules/index", "_modules/bootlab/_results/result"]


def inaccessible(page, *rules):
    # Axe's preloading asks for imported style sheets at the wrong address.
    options = {"resultTypes": ["violations"], "preload": False}
    options |= {"runOnly": list(rules)} if rules else {}
    return [
        f"{found['id']}: {node['html'][:120]} ({' '.join(node['failureSummary'].split())[:220]})"
        for found in Axe().run(page, options=options).response["violations"]
        if found["impact"] in ("serious", "critical")
        for node in found["nodes"][:3]
    ]


def faults(tab, name):
    page = tab.open(name)
    page.evaluate(UNFOLD)
    page.evaluate(SETTLE)
    found = [*page.evaluate(PAGE_FAULTS), *inaccessible(page)]
    if (bars := page.locator(".search-button__button:visible").count()) != 1:
        found.append(f"{bars} search bars")

    page.emulate_media(color_scheme="dark")
    page.wait_for_selector("html[data-theme=dark]")
    page.evaluate(SETTLE)
    found += [f"dark: {x}" for x in inaccessible(page, "color-contrast", "link-in-text-block")]

    page.set_viewport_size(PHONE)
    page.evaluate(SETTLE)
    narrow = page.evaluate(PAGE_FAULTS)
    narrow += inaccessible(page, "scrollable-region-focusable", "button-name", "link-name")
    found += [f"phone: {fault}" for fault in narrow if fault not in found]
    return found + tab.errors


@pytest.mark.parametrize("name", [f"{page}.html" for page in pages() + GENERATED])
def test_page(tab, name):
    found = faults(tab, name)
    if found:
        pytest.fail("\n".join(found), pytrace=False)


def test_the_checks_notice_a_spoilt_page(tab, site):
    spoilt = r"""
        <span class="math">x squared</span> <p>:::{note}</p> <img src="missing.png">
        <div class="cell"><div class="cell_output"><pre>RuntimeWarning: overflow</pre></div></div>
        <p style="width: 600px">Wide</p> <script>undefinedName</script> <img src="/elsewhere.png">
        <style>[data-theme=dark] #dim { color: #222 }</style> <p id="dim">Dim in the dark</p>
    </article>"""
    text = (site / "book" / "setup.html").read_text(encoding="utf-8").replace("</article>", spoilt)
    tab.page.route(
        "**/setup.html", lambda route: route.fulfill(body=text, content_type="text/html")
    )
    found = "\n".join(faults(tab, "book/setup.html"))
    for fault in [
        "mathematics not drawn",
        "raw markup",
        "image not loaded",
        "figure not described",
        "figure not captioned",
        "image-alt",
        "stray output",
        "phone: cut off",
        "script error",
        "console error",
        "request outside the site",
        "dark: color-contrast",
    ]:
        assert fault in found
