import subprocess
import sys
from pathlib import Path

from romvox.languages.ro.dictionary import TABLE, Kind, WordForm, look_up, spelled_like

SCRIPT = Path(__file__).resolve().parents[3] / "tools" / "derive_ro_dictionary.py"


def test_a_form_leads_to_its_headword():
    assert WordForm("frumoasele", Kind.ADJECTIVE, "frumos") in look_up("frumoasele")
    assert WordForm("păduri", Kind.NOUN, "pădure") in look_up("păduri")
    assert WordForm("coborî", Kind.VERB, "coborấ") in look_up("coborî")
    assert look_up("frumoaselu") == look_up("") == []


def test_bare_letters_find_every_word_that_has_them():
    assert {entry.form for entry in spelled_like("fata")} >= {"fata", "fată", "fața", "față"}


def test_every_stem_is_found_whichever_page_it_is_on():
    from romvox.languages.ro.dictionary import _table

    lines = TABLE.read_text(encoding="utf-8").split("\n\n")[-1].splitlines()
    assert [line for line in lines if _table().stems(line.split()[0]) != line.split()[1:]] == []


def test_the_script_gathers_forms_into_paradigms(tmp_path):
    (tmp_path / "ro.aff").write_text("SFX A Y 2\nSFX A ă a ă\nSFX A ă e ă\n", encoding="utf-8")
    words = "masă/A veni venise venisem veniserăm lume lumea lumi lumilor Olt"
    (tmp_path / "ro.dic").write_text("\n".join(["10", *words.split()]), encoding="utf-8")
    subprocess.run([sys.executable, SCRIPT, tmp_path / "ro", "-o", tmp_path / "out.txt"], check=True)
    credit, _, paradigms, stems = (tmp_path / "out.txt").read_text(encoding="utf-8").split("\n\n")
    endings = {line.split()[0]: paradigms.splitlines()[int(line.split()[1])] for line in stems.splitlines()}
    assert "Rospell" in credit
    assert endings == {
        "mas": "n ă a e",
        "lum": "n e ea i ilor",
        "ven": "v í íse ísem íserăm",
        "olt": "N -",
    }
