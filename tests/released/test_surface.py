"""Every name, parameter, flag and key of release 1 is still there. More may be added."""

import json

import pytest

from released import surface

RELEASE = surface.recorded()


@pytest.mark.parametrize("package", RELEASE["__all__"])
def test_a_package_still_exports_its_names(package):
    assert set(RELEASE["__all__"][package]) <= set(surface.imported(f"{package}:__all__"))


# Defaults that were raised for better sound. Every call that worked still does.
RAISED = {
    "romvox_builder:BuildSettings": [
        "call: the default of max_size_mb is no longer 39.0",
        "call: the default of max_candidates is no longer 40",
    ]
}


@pytest.mark.parametrize("name", RELEASE["names"])
def test_a_name_is_still_imported_and_called_as_it_was(name):
    now = surface.describe(surface.imported(name))
    assert list(surface.python_breaks(RELEASE["names"][name], now)) == RAISED.get(name, [])


@pytest.mark.parametrize("name", RELEASE["returned"])
def test_a_returned_object_keeps_its_fields_and_methods(name):
    now = surface.describe(surface.returned_classes()[name])
    assert list(surface.python_breaks(RELEASE["returned"][name], now)) == []


def test_voice_quality_is_one_class_under_both_its_names():
    assert surface.imported("romvox.formant.quality:VoiceQuality") is surface.imported("romvox:VoiceQuality")


@pytest.mark.parametrize("command", RELEASE["commands"])
def test_a_command_keeps_its_actions_flags_and_choices(command):
    now = surface.describe_command(command.split()[1:])
    assert list(surface.command_breaks(RELEASE["commands"][command], now)) == []


@pytest.mark.parametrize("command", RELEASE["commands"])
def test_a_flag_keeps_its_short_forms(command):
    flags = [flag for flag in RELEASE["commands"][command]["flags"] if flag.startswith("--")]
    parser = surface.parser_of(command.split()[1:])
    for flag in flags:
        for short in (flag[:length] for length in range(3, len(flag))):
            if sum(other.startswith(short) for other in flags) == 1:
                assert [match[1] for match in parser._get_option_tuples(short)] == [flag]


def test_the_json_that_commands_write_keeps_its_keys(run, folder):
    written = surface.documents(lambda *words: run(*words, status=None).out, folder)
    for name, keys in RELEASE["documents"].items():
        assert set(keys) - surface.keys_of(written[name]) == set(), name
    assert written["batch manifest"]["format"] == "romvox-batch"


def test_the_default_voice_keeps_its_name(run):
    assert "tabbytha" in [voice["name"] for voice in json.loads(run("voices", "--json").out)]


def test_bad_input_gives_status_1_and_a_bad_flag_status_2(run):
    assert len(run("say", "Da", "--rate", "99", "-o", "a.wav", status=1).err.splitlines()) == 1
    assert len(run("say", "Da", "--no-such-flag", status=2).err.splitlines()) == 1
