"""The check of the layers, on small trees with planted faults."""

import subprocess
import sys
from pathlib import Path

import pytest

CHECKER = Path(__file__).resolve().parents[2] / "tools/layers.py"


def faults(root, includes):
    """What the checker says of a tree, given as each file's include lines."""
    for name, headers in includes.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text("#pragma once\n" + "".join(f"#include {header}\n" for header in headers))
    done = subprocess.run([sys.executable, CHECKER, root], capture_output=True, text=True)
    assert done.returncode == (1 if done.stderr else 0)
    return done.stderr.splitlines()


def test_a_layer_may_use_itself_and_earlier_ones(tmp_path):
    tree = {
        "include/granary/data.hpp": ["<vector>"],
        "kernels/core/lanes.hpp": [],
        "host/base/core/a.hpp": ['"granary/data.hpp"', '"kernels/core/lanes.hpp"'],
        "host/base/stats/b.hpp": ['"host/base/core/a.hpp"'],
        "host/cli/main.cpp": ['"host/base/stats/b.hpp"', '"commands.inc"'],
    }
    assert faults(tmp_path, tree) == []


@pytest.mark.parametrize(
    ("source", "written", "header"),
    [
        ("host/pool/study/a.cpp", '"host/analyses/ruin/b.hpp"', "host/analyses/ruin/b.hpp"),
        ("host/api/a.cpp", "<host/cli/b.hpp>", "host/cli/b.hpp"),
        ("host/report/a.cpp", '"../api/b.hpp"', "host/api/b.hpp"),
        ("include/granary/a.hpp", '"host/base/core/b.hpp"', "host/base/core/b.hpp"),
        ("kernels/pool/a.cu", '"granary/b.hpp"', "include/granary/b.hpp"),
    ],
)
def test_an_include_against_the_order_is_named_with_its_line(tmp_path, source, written, header):
    (fault,) = faults(tmp_path, {source: [written], header: []})
    assert fault.startswith(f"{source}:2 includes {header}, which")


def test_a_ring_of_folders_is_named_though_no_file_is_in_one(tmp_path):
    tree = {f"host/pool/{name}/plain.hpp": [] for name in "abc"}
    tree |= {f"host/pool/{name}/user.cpp": [f'"host/pool/{used}/plain.hpp"'] for name, used in ("ab", "bc")}
    assert faults(tmp_path, tree) == []
    (fault,) = faults(tmp_path, {"host/pool/c/user.cpp": ['"host/pool/a/plain.hpp"']})
    for name, used in ("ab", "bc", "ca"):
        assert f"host/pool/{name}/user.cpp:2 includes host/pool/{used}/plain.hpp" in fault


def test_a_folder_outside_the_layers_is_a_fault(tmp_path):
    (fault,) = faults(tmp_path, {"host/extras/a.cpp": []})
    assert fault.startswith("host/extras/a.cpp lies in no layer")
