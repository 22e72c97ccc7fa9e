"""The inspector in headless Chromium."""

import numpy as np
import pytest
import soundfile

from browser import chromium, find, find_all, page_errors, wait_for
from romvox import Synthesizer

webdriver = pytest.importorskip("selenium.webdriver")
Keys = webdriver.Keys
# Notes the rate, start and length of every sound that the page plays.
EAVESDROP = """
window.played = [];
const start = AudioBufferSourceNode.prototype.start;
AudioBufferSourceNode.prototype.start = function (when, from, length) {
  played.push([this.buffer.sampleRate, from, length]);
  start.call(this, when, from, length);
};
"""


class Page:
    def __init__(self, browser, downloads):
        self.browser, self.downloads = browser, downloads

    def __getitem__(self, selector):
        return find(self.browser, selector)

    def type(self, selector, text):
        self[selector].clear()
        self[selector].send_keys(text)

    def choose(self, selector, value):
        self[f"{selector} option[value='{value}']"].click()

    def press(self, *keys):
        self.browser.switch_to.active_element.send_keys(*keys)

    def hearing(self, action):
        """Do something, and return the rate, start and length of the sound that it plays."""
        self.browser.execute_script("played.length = 0")
        action()
        return wait_for(self.browser, lambda: self.browser.execute_script("return played.at(-1)"))

    def speak(self, text):
        self.type("#text", text)
        return self.hearing(self["#speak"].click)

    def phones(self):
        return find_all(self.browser, ".heard .phones button")

    def explained(self):
        return wait_for(self.browser, lambda: find_all(self.browser, "#details[aria-busy=false]"))[0].text

    def download(self, button, name):
        self[button].click()
        path = self.downloads / name
        wait_for(self.browser, lambda: path.exists() and path.stat().st_size)
        return path


@pytest.fixture(scope="module")
def opened(tmp_path_factory):
    folder = tmp_path_factory.mktemp("downloads")
    with chromium(folder) as browser:
        yield Page(browser, folder)


@pytest.fixture
def page(opened, url):
    opened.browser.get(url)
    wait_for(opened.browser, opened["#speak"].is_enabled)
    opened.browser.execute_script(EAVESDROP)
    yield opened
    assert page_errors(opened.browser) == []


def test_type_listen_edit_a_phone_and_save(page):
    expected = Synthesizer().speak("Casa mare.")
    assert page.speak("Casa mare.") == pytest.approx([22050, 0, len(expected) / 22050])
    assert soundfile.read(page.download("#save-wav", "romvox.wav"))[0] == pytest.approx(expected, abs=1e-4)

    _, _, length_s = page.hearing(page.phones()[2].click)
    assert all(
        part in page.explained() for part in ("a, stressed, in “casa”", "letters.rules:", "First half: unit")
    )
    assert page["#length"].text == f"= {page['#edit-duration'].get_property('value')} ms"
    assert page.hearing(page[".responses button"].click)[2] < 0.05

    page.type("#edit-duration", "400")
    page.type("#edit-pitch", "330")
    page.hearing(page["#apply"].click)
    assert (page["#length"].text, page["#edit-pitch"].get_property("value")) == ("= 400 ms", "330")
    pho = page.download("#save-pho", "romvox.pho").read_text("utf-8")
    (utterance,) = Synthesizer().utterances(pho, markup="pho")
    assert utterance.phones[2].duration_s == pytest.approx(0.4)
    middle_s = sum(phone.duration_s for phone in utterance.phones[:2]) + 0.2
    assert np.interp(middle_s, *np.transpose(utterance.pitch)) == pytest.approx(330, rel=0.02)

    page.hearing(page["#undo"].click)
    assert page.hearing(page.phones()[2].click)[2] == pytest.approx(length_s)


def test_switching_engines_goes_on_from_the_same_place(page):
    page.choose("#engine-b", "klatt")
    page["#quality summary"].click()
    page.choose("#preset", "female")
    page["#rate"].send_keys(Keys.HOME)
    rate_a, _, _ = page.speak("Floarea soarelui crește în grădina bunicii mele, lângă casa cea veche.")
    wait_for(
        page.browser, lambda: page[".heard .playhead"].location["x"] > page[".heard canvas"].location["x"]
    )
    rate_b, from_s, _ = page.hearing(page["#switch"].click)
    assert (rate_a, rate_b, page[".heard .engine"].text) == (22050, 16000, "klatt")
    assert from_s > 0
    page["#play"].click()
    page[".heard canvas"].click()
    assert "Klatt parameters" in page.explained()


@pytest.mark.parametrize("code", ["el", "ms"])
def test_a_language_with_no_voice_gets_a_formant_engine_and_its_rules(page, code):
    page.choose("#lang", code)
    page.choose("#engine-b", "features")
    page.hearing(page["#speak"].click)
    assert [each.text for each in find_all(page.browser, ".engine")] == ["klatt", "features"]
    page.phones()[2].click()
    page.explained()
    assert len(find_all(page.browser, "#rules .gave")) == 1


def test_dragging_selects_a_stretch_and_zoom_follows_it(page):
    _, _, whole_s = page.speak("Ana are mere.")
    canvas = page["canvas"]
    drag = webdriver.ActionChains(page.browser, duration=0).click_and_hold(canvas)
    _, from_s, length_s = page.hearing(drag.move_by_offset(canvas.size["width"] // 4, 0).release().perform)
    assert (from_s, length_s) == pytest.approx((whole_s / 2, whole_s / 4), abs=0.01)
    assert int(page["#length"].text.split()[1]) == pytest.approx(1000 * length_s, abs=1)
    page["#zoom-selection"].click()
    assert page[".phones"].size["width"] == pytest.approx(canvas.size["width"] * 4 / 1.2, rel=0.03)


def test_it_works_by_keyboard_and_every_control_has_a_name(page):
    page.choose("#engine-b", "lpc")
    page.type("#text", "Casa mare.")
    page.hearing(lambda: page.press(Keys.CONTROL, Keys.ENTER))
    for _ in range(40):
        if page.browser.switch_to.active_element.accessible_name.startswith("Pause"):
            break
        page.press(Keys.TAB)
    page.press(Keys.RIGHT)
    page.press(Keys.SHIFT, Keys.RIGHT)
    assert page.browser.switch_to.active_element.accessible_name.startswith("a, stressed, in “casa”")
    wait_for(page.browser, lambda: page["#play"].text == "Play")
    _, from_s, length_s = page.hearing(lambda: page.press(Keys.SPACE))
    (utterance,) = Synthesizer().utterances("Casa mare.")
    pause, k, a = (phone.duration_s for phone in utterance.phones[:3])
    assert (from_s, length_s) == pytest.approx((pause, k + a), abs=1e-3)
    page.press("x")
    assert page["#status"].text == "Listening to B, lpc"
    page.explained()
    page["#quality summary"].click()
    controls = find_all(
        page.browser, "input:not(#scroll), select, textarea, canvas, button:not(.responses *)"
    )
    assert [each.get_attribute("outerHTML") for each in controls if not each.accessible_name] == []


def test_markup_in_the_text_stays_text(page):
    script = "<script>window.ran=1</script><img/src=x>"
    page.speak(script)
    page.choose("#markup", "pho")
    page.speak(f";; WORD=0 1 {script}\na 300")
    page["canvas"].click()
    assert script in page[".words"].text
    assert script in page.explained()
    page.type("#text", f"{script} 100")
    page["#speak"].click()
    assert "<script>" in wait_for(page.browser, lambda: page["#problem"].text)
    assert [error for error in page_errors(page.browser) if "422" not in error] == []
    assert not find_all(page.browser, "main script, main img")
    assert page.browser.execute_script("return window.ran") is None
