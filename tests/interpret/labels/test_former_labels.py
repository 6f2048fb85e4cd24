"""A profile of format 1 keeps the labels that the vocabulary gave it."""

from pathlib import Path

from pipeline.interpret.profile import parse_profile

LABEL = "電圧DC(V)"


def labels(text):
    return parse_profile(text, Path("profile.toml")).labels


def test_only_a_profile_of_format_1_gets_them():
    assert labels("format = 1\n[series.X]")[LABEL] == "brake_voltage_v [V]"
    assert labels("format = 2\n[series.X]") == {}


def test_its_own_label_wins():
    assert labels(f'[series.X]\n[labels]\n"{LABEL}" = "ignore"')[LABEL] == "ignore"
