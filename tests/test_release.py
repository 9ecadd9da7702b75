"""What users wrote or stored against a release keeps working. Files under data/release are never regenerated."""

import ast
import inspect
import json
import tomllib

import pytest

import minsum
from tests.conftest import ROOT

STORED = ROOT / "tests" / "data" / "release"


@pytest.mark.parametrize("path", sorted((STORED / "certificates").iterdir()), ids=lambda path: path.stem)
def test_stored_certificates_verify(path):
    assert minsum.verify(path).status == "proved"


def test_stored_instances_and_policies_open():
    dense = minsum.Instance(
        [[3, "1/3"], [2, None]], [1, "5/2"], job_names=["a", "b"], machine_names=["x", "y"]
    )
    assert minsum.read_instance(STORED / "dense.json") == minsum.read_instance(STORED / "dense.csv") == dense
    assert minsum.read_instance(STORED / "sparse.json") == minsum.Instance(
        [{0: 1, 39: 2}, {7: 0}], machines=40
    )
    assert minsum.read_policy(STORED / "policy.json") == minsum.pairwise_policy(
        "mine", ahead=1, behind="t", root=2
    )


def test_released_names_and_parameters_remain():
    for name, parameters in json.loads((STORED / "surface.json").read_text()).items():
        assert name in minsum.__all__
        now = list(inspect.signature(getattr(minsum, name)).parameters) if parameters else []
        assert now[: len(parameters)] == parameters


def test_the_stub_and_the_version_agree_with_the_package():
    imports = [
        node
        for node in ast.parse((ROOT / "minsum" / "__init__.pyi").read_text()).body
        if hasattr(node, "module")
    ]
    assert {alias.name: node.module for node in imports for alias in node.names} == minsum._HOME
    assert all(getattr(minsum, name).__name__ == name for name in minsum.__all__)
    assert tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"] == minsum.__version__
    assert f"version: {minsum.__version__}\n" in (ROOT / "CITATION.cff").read_text("utf-8")
