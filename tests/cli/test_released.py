"""Every release's flags, JSON fields and digests still hold. The files in released/ are never made again."""

import json
from pathlib import Path

import pytest
from conftest import BUILD
from released import flags_of, promises_of, summaries


@pytest.fixture(params=sorted((Path(__file__).parent / "released").glob("*.json")), ids=lambda path: path.stem)
def release(request):
    return json.loads(request.param.read_text())


def test_every_released_flag_is_still_there(release):
    found = flags_of(BUILD / "granary")
    assert len(release["flags"]) > 18
    for command, flags in release["flags"].items():
        assert set(flags) <= set(found[command]), command


def test_every_released_field_and_digest_is_still_given(release, configs, tmp_path):
    for call, summary in summaries(BUILD / "granary", configs, tmp_path, release["calls"]):
        promised, found = release["calls"][call], promises_of(summary)
        assert set(promised["fields"]) <= set(found["fields"]), call
        assert found["digests"] == promised.get("digests", found["digests"]), call
