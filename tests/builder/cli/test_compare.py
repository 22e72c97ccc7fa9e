import csv
import json
import re
import sys
from types import SimpleNamespace
from xml.etree import ElementTree

import numpy as np
import pytest
import soundfile

from browser import chromium, find, find_all, page_errors, wait_for
from romvox import Synthesizer
from romvox.folders import make_folder, voices_folder
from romvox.voices import find_voice
from user_tables import write_table

HOSTILE = "=1+1 <img src=x onerror=alert(1)> </script>"


@pytest.fixture(scope="module")
def corpus(tmp_path_factory):
    folder, synthesizer = tmp_path_factory.mktemp("corpus"), Synthesizer()
    for name, text in {"one": "Luna e mare.", "two": "Mama are o lalea."}.items():
        synthesizer.save(text, folder / f"{name}.wav")
    soundfile.write(folder / "mute.wav", np.zeros(8000), 16000)
    (folder / "metadata.csv").write_text(f"one|Luna e mare.\ntwo|{HOSTILE}\nmute|Nimic\n")
    return folder


def report(folder):
    return json.loads((folder / "report.json").read_text())


def summaries(folder, measure):
    return {row["engine"]: row for row in report(folder)["summary"] if row["measure"] == measure}


def test_recordings_are_compared_with_no_extras(cli, corpus, tmp_path, monkeypatch):
    for module in ("pesq", "parselmouth", "pyworld", "faster_whisper"):
        monkeypatch.setitem(sys.modules, module, None)
    run = cli("compare", corpus, "--engines", "romvox,concat", "--pitch", "1,5", "-o", tmp_path)
    assert run.status == 0 and "mute.wav: holds no voiced speech" in run.stderr
    on_pitch = summaries(tmp_path, "on_pitch_percent")
    assert on_pitch["romvox"]["score"]["mean"] > 80
    assert on_pitch["concat"]["difference"]["count"] == 2
    assert summaries(tmp_path, "envelope_db")["concat"]["difference"]["mean"] > 0
    assert not summaries(tmp_path, "pesq")
    with (tmp_path / "report.csv").open(newline="", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert [row["engine"] for row in rows] == ["original", "romvox", "concat"] * 2
    assert rows[-1]["text"] == f"'{HOSTILE}"
    cli("compare", corpus, "--engines", "romvox", "praat").assert_refused("[peers]")
    cli("compare", corpus, "--recogniser").assert_refused("[recogniser]")


@pytest.mark.filterwarnings("ignore:pkg_resources")
def test_praat_and_world_reach_the_pitch_and_get_a_pesq(cli, corpus, tmp_path):
    for module in ("pesq", "parselmouth", "pyworld"):
        pytest.importorskip(module)
    cli("compare", corpus / "one.wav", "--engines", "praat", "world", "--pitch", 1.5, "-o", tmp_path)
    for peer in ("praat", "world"):
        assert summaries(tmp_path, "pitch_error_cents")[peer]["score"]["mean"] < 30
        assert 1 < summaries(tmp_path, "pesq")[peer]["score"]["mean"] < 4.5


def test_any_engine_is_compared_on_text_line_by_line(cli, tmp_path):
    arguments = "--engines", "romvox", "klatt", "--pitch", "1.0,1.5", "-o", tmp_path / "report.html"
    run = cli("compare", "-f", "-", *arguments, stdin="a|Luna e mare.\n\na|Mama vine.\nb|...\n")
    assert "standard input:4: nothing to pronounce" in run.stderr
    results = report(tmp_path)["results"]
    assert len({row["item"] for row in results}) == 2 and len(results) == 8
    assert all(row["pitch_error_cents"] < 50 for row in results)
    assert all((row["envelope_db"] is None) == (row["pitch"] == 1) for row in results)


def test_with_no_input_our_own_sentences_are_paired(cli, tmp_path):
    cli("compare", "-n", 2, "--pitch", 1, "--players", 1, "-o", tmp_path)
    assert summaries(tmp_path, "hnr_db")["td-psola"]["difference"]["count"] == 2
    assert (tmp_path / "report.html").read_text("utf-8").count("<audio") == 2


def test_recogniser_errors_are_counted_on_sounds_not_spelling(cli, tmp_path, monkeypatch):
    pytest.importorskip("jiwer")
    heard = iter(["am 3 Cîini", "Am trei pâini!"])
    model = SimpleNamespace(
        supported_languages=["ro"], transcribe=lambda *_, **__: ([SimpleNamespace(text=next(heard))], None)
    )
    monkeypatch.setitem(sys.modules, "faster_whisper", SimpleNamespace(WhisperModel=lambda *_, **__: model))
    cli("compare", "Am trei câini.", "--pitch", 1, "-o", tmp_path, "--recogniser")
    errors = [row["cer_percent"] for row in report(tmp_path)["results"]]
    assert errors == [0, pytest.approx(100 / len("am trei câini"), abs=1e-3)]
    cli("compare", "Da.", "--recogniser", tmp_path).assert_refused(tmp_path, "weights")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["Da.", "--engines", "romvox", "romvox"], "two or more"),
        (["Da.", "--engines", "romvox", "nope"], "nope"),
        (["Da.", "--engines", "romvox", "praat"], "only shifts recordings"),
        (["one.wav", "--engines", "romvox", "klatt"], "only from text"),
        (["Da.", "--pitch", "nan"], "--pitch"),
        (["Da.", "one.wav"], "not both"),
        (["gone.wav"], "gone.wav"),
        (["gone/"], "no such file or folder"),
        ([""], "nothing to compare"),
        (["mute.wav", "-o", "old.html"], "no voiced speech"),
        (["metadata.csv", "-o", "metadata.html"], "overwrite"),
        (["Da.", "-o", "one.wav"], "cannot make the folder"),
        (["--figures", "mute.wav"], "no vowel"),
    ],
)
def test_a_bad_request_is_refused_and_writes_nothing(cli, corpus, monkeypatch, arguments, cause):
    monkeypatch.chdir(corpus)
    before = set(corpus.iterdir())
    cli("compare", *arguments).assert_refused(cause)
    assert set(corpus.iterdir()) == before


@pytest.mark.parametrize("recording", [None, "two.wav"])
def test_the_figures_show_shifted_harmonics_near_the_envelope(cli, corpus, tmp_path, recording):
    cli("compare", "--figures", *([corpus / recording] if recording else []), "-o", tmp_path)
    drawn = {path.stem: " ".join(ElementTree.parse(path).getroot().itertext()) for path in tmp_path.iterdir()}
    assert set(drawn) == {"decomposition", "glide", "harmonics"}
    distances_db = [float(figure) for figure in re.findall(r"([\d.]+) dB rms", drawn["harmonics"])]
    assert len(distances_db) == 2 and all(0 < distance < 5 for distance in distances_db)


def listen(browser):
    """Play each sound of a trial, and return which of the report's players each came from."""
    sounds = {}
    for button in filter(lambda button: button.is_displayed(), find_all(browser, "[data-play]")):
        assert not find(browser, "[data-choice=a]").is_enabled()
        button.click()
        side = button.get_attribute("data-play")
        wait_for(browser, lambda side=side: browser.execute_script(f"return played.has('{side}')"))
        source = "all('audio').find((audio) => audio.src === player.src)"
        sounds[side] = browser.execute_script(f"return {source}.parentNode.querySelector('b').textContent")
    return sounds


def test_a_listener_reads_the_report_takes_the_blind_test_and_is_scored(cli, corpus, tmp_path):
    cli("compare", corpus, "--engines", "romvox", "lpc", "--pitch", 1.5, "-o", tmp_path)
    with chromium(tmp_path) as browser:
        browser.get((tmp_path / "report.html").as_uri())
        assert HOSTILE in find(browser, "main").text and "mute.wav" in find(browser, "main").text
        assert f"{summaries(tmp_path, 'hnr_db')['lpc']['score']['mean']:.2f}" in find(browser, ".scores").text
        loaded = (
            "return all('figure').filter((f) => f.children[0].naturalWidth && f.children[1].duration).length"
        )
        wait_for(browser, lambda: browser.execute_script(loaded) == 6)
        orders = browser.execute_script("return draw('abx', 200).map((trial) => trial.a.engine + trial.x)")
        assert set(orders) == {"romvoxa", "romvoxb", "lpca", "lpcb"}

        find(browser, "a[href='#listen']").click()
        wait_for(browser, find(browser, "#count").is_displayed)
        find(browser, "#count").clear()
        find(browser, "#count").send_keys("2")
        find(browser, "#start").click()
        for trial in range(4):
            assert not re.search("romvox|lpc", find(browser, "main").text)
            sounds = listen(browser)
            wanted = sounds.get("x", "lpc × 1.5")
            find(browser, f"[data-choice={'a' if sounds['a'] == wanted else 'b'}]").click()
            if trial == 0:
                browser.refresh()
                assert find(browser, "#progress").text == "Trial 2 of 4"
        assert find(browser, "#tally").text == "Told lpc from romvox: 2 of 2\nPreferred lpc to romvox: 2 of 2"
        find(browser, "#save").click()
        answers = wait_for(
            browser, lambda: [path for path in tmp_path.glob("answers-*.json") if path.stat().st_size]
        )
        assert page_errors(browser) == []
    scored = cli("compare", "--score", *answers).text
    assert "2 of 2 right; p = 0.25" in scored and "lpc 2 : 0 romvox" in scored


LISTS = {
    "header.csv": 'file_name,text\nun,"Da, vin."\ndoi,Nu vin.\n',
    "speaker.txt": "un|ana_01|Da, vin.\ndoi|ana_01|Nu vin.\n",
    "swapped.tsv": "text\tid\nDa, vin.\tun\nNu vin.\tdoi\n",
    "options.txt": "un|Da, vin.|rate=1\ndoi|Nu vin.\n",
    "rows.jsonl": '{"id": "un", "text": "Da, vin."}\n{"id": "doi", "text": "Nu vin."}\n',
}


@pytest.mark.parametrize("name", LISTS)
def test_a_list_gives_compare_prompts_and_batch_the_same_ids_and_texts(cli, tmp_path, name):
    (tmp_path / name).write_text(LISTS[name])
    cli("compare", tmp_path / name, "--pitch", 1, "-o", tmp_path)
    compared = {row["item"]: row["text"] for row in report(tmp_path)["results"]}
    assert compared == {"un": "Da, vin.", "doi": "Nu vin."}
    assert {line.partition("|")[2] for line in cli("prompts", tmp_path / name).text.splitlines()} == {
        *compared.values()
    }
    cli("batch", tmp_path / name, "-o", tmp_path / "batch", "-j", 1)
    assert {path.stem for path in (tmp_path / "batch").glob("*.wav")} == set(compared)


def test_plain_lines_stay_whole_and_what_a_list_loses_is_named(cli, tmp_path):
    cli("compare", "-", "--pitch", 1, "-o", tmp_path, stdin="Da, vin.\nNu; stau.\nUna | alta.\n")
    assert [row["text"] for row in report(tmp_path)["results"][::2]] == [
        "Da, vin.",
        "Nu; stau.",
        "Una | alta.",
    ]
    run = cli("compare", "-", "--pitch", 1, "-o", tmp_path, stdin="a|Da.|pitch=2\nb|Nu.\nPoate.\n")
    assert "only a batch obeys the pitch" in run.stderr and "skipped standard input:3" in run.stderr


def test_a_mapping_goes_to_the_engine_of_its_kind_by_name_or_by_path(cli, tmp_path):
    low = json.loads(find_voice(None, "mapping").read_text()) | {"f0_hz": 90}
    (make_folder(voices_folder()) / "low.json").write_text(json.dumps(low))

    def hnr(*flags):
        run = cli("compare", "Luna e mare.", "--pitch", 1, "-o", tmp_path, *flags)
        assert run.status == 0 and "warning" not in run.stderr
        return {engine: row["score"]["mean"] for engine, row in summaries(tmp_path, "hnr_db").items()}

    engines = "--engines", "romvox", "klatt", "features"
    usual, named = hnr(*engines), hnr(*engines, "--voice", "low")
    assert [engine for engine in usual if named[engine] != usual[engine]] == ["features"]
    assert hnr("--voice", voices_folder() / "low.json") == {
        name: named[name] for name in ("klatt", "features")
    }
    cli("compare", "--figures", "--voice", "low").assert_refused("low", "needs recordings")
    cli("prompts", "--voice", "low").assert_refused("low", "needs recordings")


@pytest.mark.parametrize(("language", "word"), [("el", "γιαγιά"), ("ms", "memasak")])
def test_a_language_with_no_recordings_is_compared_by_formants_on_its_own_sentences(
    cli, tmp_path, language, word
):
    assert "warning" not in cli("compare", "--lang", language, "-n", 1, "--pitch", 1, "-o", tmp_path).stderr
    assert report(tmp_path)["engines"] == ["klatt", "features"]
    assert word in report(tmp_path)["results"][0]["text"]


@pytest.mark.parametrize(("suffix", "opening"), [(".png", b"\x89PNG"), (".pdf", b"%PDF"), (".svg", b"<?xml")])
def test_the_extension_chooses_the_format_of_the_figures(cli, tmp_path, suffix, opening):
    cli("compare", "--figures", "-o", tmp_path / f"paper{suffix}")
    names = {f"paper-{name}{suffix}" for name in ("decomposition", "glide", "harmonics")}
    assert {path.name for path in tmp_path.iterdir()} == names
    assert all(path.read_bytes().startswith(opening) for path in tmp_path.iterdir())


@pytest.mark.parametrize(
    ("output", "page", "warns"),
    [("a.htm", "a.htm", False), ("run.2", "run.2/report.html", False), ("a.png", "a.png/report.html", True)],
)
def test_any_other_name_is_a_folder(cli, tmp_path, output, page, warns):
    run = cli("compare", "Da.", "--pitch", 1, "-o", tmp_path / output)
    assert (tmp_path / page).is_file() and ("warning" in run.stderr) == warns


def test_an_invented_language_of_tables_alone_is_prompted_compared_and_rhymed(cli, tmp_path):
    sounds = {letter: letter for letter in "aioptkmn"} | {"x": "ʃ"}
    write_table("zz", "language.toml", 'name = "Zuzu"\n')
    write_table("zz", "letters.rules", "".join(f"[{a}]\n{a} -> {phone}\n" for a, phone in sounds.items()))
    cli("compare", "--lang", "zz").assert_refused("Zuzu", "evaluation/sentences.txt")
    write_table("zz", "prompts/sentences.txt", "Mana toki xapo.\n")
    write_table("zz", "prompts/carriers.txt", "before consonant ta\nafter vowel ta\nspell ʃ x\n")
    write_table("zz", "evaluation/rhymes.txt", "carrier: Mi toki\nset: pan tan xan\n")
    assert cli("prompts", "--lang", "zz").text == "zz_0001|Mana toki xapo.\n"
    assert "|Taxata.\n" in cli("prompts", "--lang", "zz", "--carriers").text
    cli("compare", "--lang", "zz", "--pitch", 1, "-o", tmp_path)
    assert report(tmp_path)["results"][0]["text"] == "Mana toki xapo."
    cli("compare", "--lang", "zz", "--rhyme", "-o", tmp_path)
    assert "one Zuzu word" in (tmp_path / "rhyme.html").read_text("utf-8")
