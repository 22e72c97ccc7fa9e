import pytest


@pytest.mark.parametrize(
    ("text", "view", "shown"),
    [
        ("Dl. Pop are 2 fete!", "words", "domnul pop are două fete"),
        ("floare", "diphones", "_f fl lo oa ar re e_"),
        ("da, nu", "diphones", "_d da a_ _n nu u_"),
        ("floare", "ipa", "ˈflo̯are"),
        ("pentru", "ipa", "ˈpentru"),
    ],
)
def test_each_stage_is_shown(cli, text, view, shown):
    assert cli("text", text, "--show", view).text == shown + "\n"


@pytest.mark.parametrize("view", ["words", "ipa", "diphones"])
def test_every_line_in_gives_one_line_out(cli, view):
    run = cli("text", "--show", view, stdin="Da. Nu.\n\n😀\n...\n😀 da")
    assert [bool(line) for line in run.text.split("\n")] == [True, False, False, False, True, False]
    assert run.status == 0
    assert run.stderr.count("\n") == 1
    assert "standard input:3: cannot speak" in run.stderr


def test_pho_lists_the_planned_phones(cli):
    lines = cli("text", "da", "--show", "pho", "--engine", "klatt").text.splitlines()
    assert [line.split()[0] for line in lines if line[0] not in ";#"] == ["_", "d", "a", "_"]


def test_ssml_is_read(cli):
    assert cli("text", "--ssml", '<speak><sub alias="aur">Au</sub> curat</speak>').text == "aur curat\n"


def test_a_lexicon_is_taken_by_flag(cli, tmp_path):
    (tmp_path / "mine.txt").write_text("Au = aur\n")
    assert cli("text", "Au curat", "--lexicon", tmp_path / "mine.txt").text == "aur curat\n"


def test_bad_input_is_refused_in_one_line(cli, tmp_path):
    cli("text", stdin=b"\0\0\0\0\0").assert_refused("standard input", "binary")
    cli("text", "-f", tmp_path).assert_refused(tmp_path, "cannot read")
    cli("text", "da", "-f", "x").assert_refused("not both")
    cli("text", "da", "--lang", "xx").assert_refused("xx")
    cli("text", "da", "--pho").assert_refused("--show pho")


def test_a_view_names_the_flags_that_it_makes_no_use_of(cli):
    result = cli("text", "Da", "--pitch", 2, "--sample-rate", 8000, "--lang", "ro")
    assert result.text == "da\n"
    assert result.stderr.endswith("makes no use of the choice of pitch, sample rate\n")
    assert cli("text", "Da", "--show", "pho", "--pitch", 2).stderr == ""


def test_a_modifier_letter_is_named_as_a_sign_and_not_as_a_script(cli):
    assert "U+02D0 MODIFIER LETTER TRIANGULAR COLON" in cli("text", "daːnu").stderr
