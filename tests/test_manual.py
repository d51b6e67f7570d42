import re

import pytest
from helpers import ROOT

PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])


def prose(page):
    """The page without its blocks of code, in which `#` starts a comment and not a heading."""
    return re.sub(r"^ *```.*?^ *```", "", page.read_text("utf-8"), flags=re.DOTALL | re.MULTILINE)


def anchors(page):
    """As GitHub makes them of headings: lower case, no punctuation, and hyphens for spaces."""
    headings = re.findall(r"^#+ (.*)$", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading).lower().replace(" ", "-") for heading in headings}


def broken_links(page):
    broken = []
    for link in re.findall(r"\]\(([^)\s]+)", prose(page)):
        if re.match(r"[a-z]+:", link):
            continue  # on the web
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    return broken


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_and_picture_of_the_manual_is_there(page):
    assert broken_links(page) == []


def test_a_missing_page_heading_or_picture_is_noticed(tmp_path):
    page = tmp_path / "page.md"
    page.write_text(
        "# Is it `tuned`?\n```sh\n# comment\n```\n"
        "[a](#is-it-tuned) [b](page.md#is-it-tuned) [c](https://example.org)\n"
        "[d](gone.md) [e](page.md#comment) ![f](gone.png)\n",
        "utf-8",
    )
    assert broken_links(page) == ["gone.md", "page.md#comment", "gone.png"]
