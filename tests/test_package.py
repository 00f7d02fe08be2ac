"""The wheel, installed away from the checkout."""

import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path
from zipfile import ZipFile

import pytest
from hatchling.builders.wheel import WheelBuilder

from bot.cli import main
from bot.settings import Settings

ROOT = Path(__file__).parent.parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = str(tmp_path_factory.mktemp("dist"))
    (built,) = WheelBuilder(str(ROOT)).build(directory=folder, versions=["standard"])
    return built


def test_the_installed_wheel_holds_an_election(wheel, tmp_path):
    def run(*command):
        # This comes before the checkout, which an editable install puts on the path.
        environment = os.environ | {"PYTHONPATH": str(site)}
        return subprocess.check_output(command, cwd=tmp_path, env=environment, encoding="utf-8")

    site = tmp_path / "site"
    offline = "--isolated", "--no-index", "--no-deps", "--no-compile", "--disable-pip-version-check"
    run(sys.executable, "-m", "pip", "install", *offline, "--target", site, wheel)
    places = "for p in 'bot', 'playground', 'storage', 'triadic': print(__import__(p).__file__)"
    assert {Path(f).parents[1] for f in run(sys.executable, "-c", places).splitlines()} == {site}
    triadbot = site / "bin" / "triadbot"
    assert run(triadbot, "--version") == f"triadbot {PROJECT['version']}\n"
    assert "\nWinner: " in run(triadbot, "playground", "--headless")


def test_docker_is_given_the_wheels_files_and_no_others(wheel):
    rules = (ROOT / ".dockerignore").read_text().splitlines()
    allowed = {file for rule in rules if rule.startswith("!") for file in ROOT.glob(rule[1:])}
    with ZipFile(wheel) as archive:
        packed = {ROOT / name for name in archive.namelist() if ".dist-info/" not in name}
    needed = {ROOT / name for name in ("constraints.txt", "pyproject.toml", "README.md")}
    assert allowed == packed | needed


def test_the_help_names_every_setting_and_nothing_from_the_checkout(capsys):
    def help_of(*command):
        with pytest.raises(SystemExit):
            main([*command, "--help"])
        return capsys.readouterr().out

    helps = {
        name: help_of(name) for name in re.findall(r"^    ([a-z]+)\b", help_of(), re.MULTILINE)
    }
    assert all(f"TRIADBOT_{name.upper()} " in helps["run"] for name in Settings.model_fields)
    assert not re.search(r"docs/|README|\.md\b|\.env\.example|`make ", "".join(helps.values()))
