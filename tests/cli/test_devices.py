def test_lists_the_portable_target_and_explains_the_rest(granary):
    found = granary.json("devices")
    assert found["devices"][0]["name"] == "cpu:portable"
    names = [device["name"] for device in found["devices"]]
    assert "cuda:0" in names or any(problem.startswith("cuda") for problem in found["unusable"])


def test_lists_each_gpu(emulated):
    found = emulated.json("devices", env={"PTXRUN_DEVICES": 2})
    assert [device["name"] for device in found["devices"]][-2:] == ["cuda:0", "cuda:1"]


def test_a_misspelt_command_gets_the_nearest(granary):
    assert "'devices'" in granary.rejects("devises")
