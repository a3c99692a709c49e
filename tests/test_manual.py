"""The manual's examples run, and its links lead somewhere."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from velpick.core.io.pick_files import write_picks
from velpick.core.synthetic.lines import demo_line

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.fixture(scope="module")
def demo_folder(tmp_path_factory):
    folder, model = tmp_path_factory.mktemp("demo"), demo_line(small=True)
    model.write(folder / "line.sgy")
    write_picks(model.true_picks(every=5), folder / "line.csv")
    return folder


@pytest.fixture
def beside_the_demo(demo_folder, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(demo_folder, tmp_path / "work"))


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python")], ids=lambda p: p.stem)
def test_the_python_examples_run(page, beside_the_demo):
    names = {}
    for block in blocks(page, "python"):
        exec(compile(block, page.name, "exec"), names)


@pytest.mark.parametrize("name", ["tutorial", "commands"])
def test_the_shell_examples_run(name, beside_the_demo, velpick, qapp):
    (block,) = blocks(ROOT / "docs" / f"{name}.md", "sh")
    for line in block.splitlines():
        assert velpick(*shlex.split(line)[1:]).code == 0, line


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_to_files_and_headings(page):
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", page.read_text("utf-8")):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


def test_ci_runs_the_test_command_of_the_readme():
    (command,) = (block for block in blocks(PAGES[0], "sh") if "pytest" in block)
    assert command.strip() in (ROOT / ".ci" / "run").read_text("utf-8")
