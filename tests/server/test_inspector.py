"""What the page is given. `test_page.py` drives the page itself."""

import base64

import numpy as np
import pytest

from romvox import Synthesizer
from romvox.engines import ENGINES

VOWEL = "_ 100\na 500 0 120 100 120\n_ 100"


def ask(client, route, text, *, edits=None, phone=0, **speech):
    body = {"speech": {"text": text, **speech}, "edits": edits or {}, "phone": phone}
    response = client.post(f"/inspector/{route}", json=body)
    assert response.status_code == 200, response.text
    return response.json()


def at_middle(take, index, track):
    phone = take["phones"][index]
    return np.array(take[track])[..., round((phone["start_s"] + phone["end_s"]) / 2 / take["step_s"])]


@pytest.mark.parametrize("engine", ENGINES)
def test_every_engine_has_tracks_and_an_explanation(client, engine):
    take = ask(client, "take", "Casa mea.", engine=engine)
    assert [phone["symbol"] for phone in take["phones"]][:5] == ["_", "k", "a", "s", "a"]
    assert at_middle(take, 2, "f0_hz") > 80
    assert at_middle(take, 0, "f0_hz") == 0
    assert at_middle(take, 2, "energy_db") > at_middle(take, 0, "energy_db") + 15
    explanation = ask(client, "phone", "Casa mea.", engine=engine, phone=2)
    assert len(explanation["units" if ENGINES[engine].recorded else "segments"]) > 0


def test_measured_formants_and_pitch_are_those_that_klatt_was_given(client):
    speech = {"markup": "pho", "engine": "klatt", "quality": {"flutter": 0}}
    take = ask(client, "take", VOWEL, **speech)
    given = ask(client, "phone", VOWEL, phone=1, **speech)["segments"][0]["parameters"]
    assert at_middle(take, 1, "f0_hz") == pytest.approx(120, abs=1)
    assert at_middle(take, 1, "formants_hz") == pytest.approx([given[f"F{n}"] for n in (1, 2, 3)], rel=0.08)


def test_a_phone_shows_the_rule_and_the_responses_that_made_it(client):
    explanation = ask(client, "phone", "Cer", phone=1)
    assert [rule["text"].partition(" /")[0] for rule in explanation["letter_rules"] if rule["gave"]] == [
        "c -> tʃ"
    ]
    for unit in ask(client, "phone", "Cer", phone=2)["units"]:
        assert unit["context"][1] == "e"
        response = np.frombuffer(base64.b64decode(unit["responses"][0]["samples"]), "<i2")
        assert np.abs(response[-10:]).max() < 0.2 * np.abs(response).max()


def test_an_edit_changes_its_phone_alone_and_survives_as_pho(client):
    text = "Da. Mama are mere."
    plain = ask(client, "take", text)
    index = [n for n, phone in enumerate(plain["phones"]) if phone["symbol"] == "a"][1]
    take = ask(client, "take", text, edits={index: {"duration_s": 0.4, "pitch": 1.5}})
    old, new = (np.array([p["end_s"] - p["start_s"] for p in each["phones"]]) for each in (plain, take))
    old[index] = 0.4
    assert new == pytest.approx(old, abs=5e-4)
    for other, factor in ((index, 1.5), (index + 2, 1), (2, 1)):
        assert at_middle(take, other, "f0_hz") == pytest.approx(
            factor * at_middle(plain, other, "f0_hz"), rel=0.04
        )
    again = ask(client, "take", take["pho"], markup="pho")
    assert at_middle(again, index, "f0_hz") == pytest.approx(at_middle(take, index, "f0_hz"), rel=0.01)
    assert len(Synthesizer().speak(take["pho"], markup="pho")) / 22050 == pytest.approx(
        take["duration_s"], abs=1e-3
    )


def test_edits_cannot_pass_the_limit_on_seconds(client):
    body = {"speech": {"text": "Mama are mere și pere."}, "edits": {n: {"duration_s": 5} for n in range(15)}}
    assert client.post("/inspector/take", json=body).status_code == 413
