import re
from itertools import accumulate, pairwise
from xml.etree import ElementTree

import numpy as np
import pytest
import soundfile

from romvox.packs import load_pack
from romvox.prosody.tables import load_prosody
from romvox_builder.fitting.durations import classify
from user_tables import write_table

INHERENT_S = {"a": 0.08, "ˈa": 0.12, "m": 0.06, "s": 0.1, "z": 0.07}


def write_corpus(folder, *, stretch=1.3, names=None):
    """Labelled silence, in which a vowel is longer before z and context does nothing else."""
    random = np.random.default_rng(1)
    for number in range(4):
        phones = [
            phone for _ in range(60) for phone in (random.choice(list("msz")), random.choice(["a", "ˈa"]))
        ]
        lengths = [
            INHERENT_S[phone] * (stretch if following == "z" else 1) * random.lognormal(0, 0.05)
            for phone, following in pairwise([*phones, "_"])
        ]
        times = list(accumulate(lengths, initial=0.0))
        rows = zip(times, times[1:], phones, strict=False)
        text = "".join(f"{a:.4f} {b:.4f} {(names or {}).get(phone, phone)}\n" for a, b, phone in rows)
        (folder / f"r{number}.lab").write_text(text, encoding="utf-8")
        soundfile.write(folder / f"r{number}.wav", np.full(int(times[-1] * 8000) + 80, number / 10), 8000)
    return folder


def test_the_table_gives_each_class_in_each_context(cli, tmp_path):
    header, *rows = (line.split("\t") for line in cli("durations", write_corpus(tmp_path)).text.splitlines())
    means = {tuple(row[:3]): float(row[header.index("mean_ms")]) for row in rows}
    assert means["nasal", "always", ""] == pytest.approx(60, abs=2)
    assert means["stressed_vowel", "before", "nasal"] == pytest.approx(120, abs=3)
    assert means["stressed_vowel", "before", "voiced_fricative"] == pytest.approx(156, abs=4)


def test_proposed_rules_find_the_effect_and_load_as_prosody(cli, tmp_path):
    write_table("ro", "prosody.txt", cli("durations", write_corpus(tmp_path), "--show", "rules").text)
    factors = load_prosody(load_pack("ro")).durations
    for vowel in ("stressed_vowel", "unstressed_vowel"):
        ratio = np.exp(factors[f"{vowel}:before_voiced_fricative"] - factors[f"{vowel}:before_nasal"])
        assert ratio == pytest.approx(1.3, abs=0.05)
    assert not any(name.startswith("nasal:before") for name in factors)


def test_noise_alone_gives_no_rule(cli, tmp_path):
    assert cli("durations", write_corpus(tmp_path, stretch=1), "--show", "rules").text.startswith("# 0 rules")


def test_the_plot_has_a_bar_for_each_context_of_a_phone(cli, tmp_path):
    run = cli("durations", write_corpus(tmp_path), "--phones", "z", "--plot", tmp_path / "z.svg")
    texts = [text.text for text in ElementTree.parse(tmp_path / "z.svg").findall(".//{*}text")]
    rows = [line.split("\t") for line in run.text.splitlines()[2:]]
    drawn = [re.fullmatch(r"(\d+) \((\d+)\)", text) for text in texts]
    assert [bar[2] for bar in drawn if bar] == [row[3] for row in rows] and len(rows) >= 4
    assert cli("durations", tmp_path, "--phones", "z", "--plot", tmp_path / "z.PNG").status == 0
    assert (tmp_path / "z.PNG").read_bytes().startswith(b"\x89PNG")


def test_y_and_q_are_not_ipa_unless_the_language_has_them(cli, tmp_path):
    run = cli("durations", write_corpus(tmp_path, names={"m": "y", "s": "q"}))
    assert "glide: y" in run.stderr and "unvoiced_stop: q" in run.stderr
    assert classify(["y", "ˈa"], {}, {"y"}, pytest.fail)["y"] == "unstressed_vowel"


def test_a_rule_for_a_label_of_another_phone_set_is_only_a_comment(cli, tmp_path):
    write_corpus(tmp_path, names={"a": "y"})
    assert (
        "\n# y:before_voiced_fricative" in cli("durations", tmp_path, "--phones", "y", "--show", "rules").text
    )


def test_a_foreign_phone_set_is_guessed_at_or_classed_by_a_file(cli, tmp_path):
    write_corpus(tmp_path, names={"a": "AH0", "ˈa": "AH1", "m": "M", "s": "SH", "z": "7"})
    guessed = cli("durations", tmp_path)
    assert "stressed_vowel: AH1" in guessed.stderr
    assert "no class: 7" in guessed.stderr
    (tmp_path / "classes").write_text("# mine\nvoiced_fricative: 7\n")
    assert "\nvoiced_fricative\talways" in cli("durations", tmp_path, "--classes", tmp_path / "classes").text


def test_bad_choices_are_refused(cli, tmp_path):
    write_corpus(tmp_path)
    (tmp_path / "classes").write_text("nasal: m\nvowels: a\n")
    cli("durations", tmp_path, "--classes", tmp_path / "classes").assert_refused(
        "classes:2", "stressed_vowel"
    )
    cli("durations", tmp_path, "--phones", "θ").assert_refused("no 'θ'")
    cli("durations", tmp_path, "--plot", tmp_path / "a.txt").assert_refused(".svg")
