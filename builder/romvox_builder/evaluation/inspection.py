"""What a voice holds and lacks, as text or as a page."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from romvox.formant.features.mapping import MAPPED, FeatureMapping
from romvox.formant.features.tables import FEATURES
from romvox.packs import voice_pack
from romvox.phones import PAUSE, SOUNDS
from romvox_builder.pages import Markup, audio_url, definitions, page, table, tag
from romvox_builder.prompts import Diphone, diphone_name, diphone_shares
from romvox_inventory import Voice

SCRIPT = Path(__file__).with_name("inspection.js")
LISTED = 15  # of the gaps and of the weak units
TAKES_PLAYABLE = 5  # of each diphone; all of them would make the page as large as the voice
LONGEST_TAKE_S = 0.5
MAX_SOUND_S = 1200  # in the whole page
MAX_MAP_PHONES = 150
COMMON_SHARE = 0.0002  # about once in a hundred sentences
MANY = 5  # takes
KEY = {"one": "1 take", "few": f"2 to {MANY - 1}", "many": f"{MANY} or more"}
GAP_KEY = {"gap": "missing", "common-gap": "missing and common"}
# The corners of the vowel space, by which a fitted mapping can be judged at a glance.
CORNER_VOWELS = {
    "i": {"HIGH": 0.8, "TENSE": 1, "VOICED": 1},
    "a": {"HIGH": 0.05, "BACK": 0.6, "TENSE": 1, "VOICED": 1},
    "u": {"HIGH": 0.75, "BACK": 0.85, "ROUND": 1, "TENSE": 1, "VOICED": 1},
}


@dataclass(frozen=True, slots=True)
class DiphoneTake:
    """One recorded candidate for a diphone."""

    diphone: Diphone
    start_sample: int  # on the voice's timeline
    end_sample: int
    cost: float  # that of its poorer half
    f0_hz: float  # 0 when unvoiced
    recording: str
    recording_start_s: float

    @property
    def source(self) -> str:
        return f"{self.recording} at {self.recording_start_s:.2f} s"


@dataclass(frozen=True, slots=True)
class VoiceSurvey:
    """What a voice holds and lacks."""

    voice: Voice
    size_bytes: int
    takes: Mapping[Diphone, list[DiphoneTake]]  # best first
    shares: Mapping[Diphone, float]  # empty for a language whose diphones have not been counted

    def gaps(self) -> list[Diphone]:
        """Return the language's diphones that were never recorded, commonest first."""
        return [diphone for diphone in self.shares if diphone not in self.takes]

    def weakest(self) -> list[DiphoneTake]:
        """Return the best takes of the diphones whose best is poorest: unit choice cannot avoid those."""
        return sorted((takes[0] for takes in self.takes.values()), key=lambda take: -take.cost)[:LISTED]

    def facts(self) -> dict[str, str]:
        """Return the voice's main facts in words, by their labels."""
        voice = self.voice
        low_hz, high_hz = np.percentile(voice.sample_rate / voice.speech.periods, [5, 95])
        speech_s = (voice.units.end - voice.units.start).sum() / voice.sample_rate
        counts = [len(takes) for takes in self.takes.values()]
        return {
            "Name": voice.name,
            "Language": voice.language,
            "Credit": voice.credit or "not stated",
            "Licence": voice.licence or "not stated",
            "Size": f"{self.size_bytes / 1e6:.1f} MB: {speech_s:.0f} s of speech at {voice.sample_rate} Hz, "
            f"from {len(voice.recordings)} recordings",
            "Pitch range": f"{low_hz:.0f} to {high_hz:.0f} Hz in 90% of cycles, median {voice.f0_hz:.0f} Hz",
            "Phones": " ".join(phone for phone in voice.phones if phone != PAUSE),
            "Diphones": f"{len(counts)} recorded, in {sum(counts)} takes; {counts.count(1)} have only one",
            "Coverage": self._coverage(),
        }

    def _coverage(self) -> str:
        if not self.shares:
            pairs = len(self.voice.phones) ** 2 - 1
            return f"{len(self.takes) / pairs:.1%} of all {pairs} pairs of its phones"
        gaps, total = self.gaps(), len(self.shares)
        share = 1 - sum(self.shares[diphone] for diphone in gaps)
        return f"{share:.1%} of running text; {total - len(gaps)} of the language's {total} diphones"


def survey_voice(voice: Voice, size_bytes: int) -> VoiceSurvey:
    """Return the survey of a voice whose file has `size_bytes`."""
    units = voice.units

    def take(diphone: Diphone, row: int) -> DiphoneTake:
        voiced_hz = [f0_hz for f0_hz in units.f0_hz[row : row + 2].tolist() if f0_hz]
        return DiphoneTake(
            diphone,
            start_sample=int(units.start[row]),
            end_sample=int(units.end[row + 1]),
            cost=float(units.cost[row : row + 2].max()),
            f0_hz=sum(voiced_hz) / max(len(voiced_hz), 1),
            recording=voice.recordings[units.recording[row]],
            recording_start_s=float(units.recording_start_s[row]),
        )

    takes = {
        diphone: sorted((take(diphone, row) for row in rows), key=lambda take: take.cost)
        for diphone, rows in voice.diphones().items()
    }
    shares = diphone_shares(voice_pack(voice))
    # A corpus labelled in its own symbols cannot be held against a table in ours.
    if sum(shares.get(diphone, 0) > 0 for diphone in takes) < len(takes) / 2:
        shares = {}
    return VoiceSurvey(voice, size_bytes, takes, shares)


def mapping_facts(mapping: FeatureMapping) -> dict[str, str]:
    """Return a fitted mapping's main facts in words, by their labels."""
    terms = {term for coefficients in mapping.coefficients.values() for term in coefficients}
    facts = {
        "Name": mapping.name,
        "Kind": "a mapping from articulatory features to formants, for the features engine",
        "Credit": mapping.credit or "not stated",
        "Licence": mapping.licence or "not stated",
        "Pitch": f"median {mapping.f0_hz:.0f} Hz",
        "Formants": f"{mapping.formant_scale:.2f} times a man's",
        "Regression": f"{len(MAPPED)} parameters, from {len(terms)} terms",
    }
    for vowel, features in CORNER_VOWELS.items():
        predicted = mapping.predict(np.array([[features.get(name, 0.0)] for name in FEATURES]))[:, 0]
        formants = (f"{name} {predicted[MAPPED.index(name)]:.0f} Hz" for name in ("F1", "F2", "F3"))
        facts[f"Vowel {vowel}"] = ", ".join(formants)
    return facts


def mapping_page(mapping: FeatureMapping) -> str:
    """Return `mapping_facts` as an HTML page."""
    return page(f"The voice {mapping.name}", definitions(mapping_facts(mapping)))


def fact_lines(facts: Mapping[str, str]) -> list[str]:
    """Return labelled facts as plain text."""
    return [f"{label + ':':13}{fact}" for label, fact in facts.items()]


def survey_lines(survey: VoiceSurvey) -> list[str]:
    """Return the report as plain text."""
    lines = fact_lines(survey.facts())
    if gaps := survey.gaps()[:LISTED]:
        lines += ["", "Commonest missing diphones (share of running text):"]
        lines += [f"  {diphone_name(diphone):8}{survey.shares[diphone]:.3%}" for diphone in gaps]
    lines += ["", "Weakest units (cost of the diphone's best take: 0 is best, 1 is doubtful):"]
    return lines + [f"  {diphone_name(t.diphone):8}{t.cost:.2f}  {t.source}" for t in survey.weakest()]


def survey_page(survey: VoiceSurvey) -> str:
    """Return the report as an HTML page, with a map of the diphones that plays them."""
    numbers = {diphone: number for number, diphone in enumerate(survey.takes)}
    key = KEY | GAP_KEY if survey.shares else KEY
    weakest = [
        (tag("button", diphone_name(t.diphone), data_diphone=numbers[t.diphone]), f"{t.cost:.2f}", t.source)
        for t in survey.weakest()
    ]
    return page(
        f"The voice {survey.voice.name}",
        definitions(survey.facts()),
        tag("h2", "Coverage"),
        tag("p", "Rows are the first phone and columns the second. Choose a cell to hear its best take."),
        tag("p", (tag("span", meaning, class_=f"key {name}") for name, meaning in key.items())),
        tag(
            "div", _map(survey, numbers), tag("div", id="takes", class_="panel", hidden=True), class_="beside"
        ),
        tag("h2", "Weakest units"),
        tag("p", "The diphones whose best take is poorest. A cost of 0 is best, and 1 is doubtful."),
        table(("Diphone", "Cost", "Recording"), weakest, id="weakest"),
        _gaps(survey),
        script=SCRIPT,
        data=_sounds(survey),
    )


def _map(survey: VoiceSurvey, numbers: dict[Diphone, int]) -> Markup:
    order = {symbol: place for place, symbol in enumerate(SOUNDS)}  # like sounds together
    symbols = {*survey.voice.phones, *(phone for diphone in survey.shares for phone in diphone)}
    if len(symbols) > MAX_MAP_PHONES:
        return tag("p", f"There is no map for more than {MAX_MAP_PHONES} phones.")
    phones = sorted(symbols, key=lambda symbol: (order.get(symbol, len(order)), symbol))

    def cell(diphone: Diphone) -> Markup:
        name, share = diphone_name(diphone), survey.shares.get(diphone, 0)
        if count := len(survey.takes.get(diphone, ())):
            shade = "one" if count == 1 else "few" if count < MANY else "many"
            return tag("td", tag("button", count, class_=shade, title=name, data_diphone=numbers[diphone]))
        if share:
            shade = "common-gap" if share >= COMMON_SHARE else "gap"
            return tag("td", "×", class_=shade, title=f"{name} is missing: {share:.3%} of running text")
        return tag("td")

    top = tag("tr", tag("th"), (tag("th", phone, scope="col") for phone in phones))
    rows = (tag("tr", tag("th", a, scope="row"), [cell((a, b)) for b in phones]) for a in phones)
    return tag("div", tag("table", top, rows, class_="map"), class_="scroll")


def _gaps(survey: VoiceSurvey) -> list[Markup]:
    rows = [(diphone_name(diphone), f"{survey.shares[diphone]:.3%}") for diphone in survey.gaps()[:LISTED]]
    if not rows:
        return []
    advice = (
        "These are made from half-phones. ",
        tag("code", "romvox prompts --voice"),
        " lists what to record.",
    )
    return [
        tag("h2", "Commonest missing diphones"),
        tag("p", advice),
        table(("Diphone", "Share of text"), rows),
    ]


def _sounds(survey: VoiceSurvey) -> dict[str, object]:
    """Return all the playable takes as one sound, and where each lies in it."""
    speech = survey.voice.speech
    rate, pieces, position = speech.sample_rate, [np.zeros(1)], 1
    room = MAX_SOUND_S * rate // max(len(survey.takes), 1)

    def described(take: DiphoneTake, limit: int) -> dict[str, object]:
        nonlocal position
        excess = max(take.end_sample - take.start_sample - limit, 0) // 2
        pieces.append(speech.waveform(take.start_sample + excess, take.end_sample - excess))
        position += len(pieces[-1])
        duration_ms = (take.end_sample - take.start_sample) / rate * 1000
        pitch = f"{take.f0_hz:.0f} Hz" if take.f0_hz else "unvoiced"
        return {
            "start": (position - len(pieces[-1])) / rate,
            "duration": len(pieces[-1]) / rate,
            "text": f"{duration_ms:.0f} ms, {pitch}, cost {take.cost:.2f}",
            "source": take.source,
        }

    longest = min(round(LONGEST_TAKE_S * rate), room)
    playable = int(np.clip(2 * room // max(longest, 1), 1, TAKES_PLAYABLE))
    diphones = [
        {"name": diphone_name(diphone), "takes": [described(take, longest) for take in takes[:playable]]}
        for diphone, takes in survey.takes.items()
    ]
    sound = np.concatenate(pieces)
    return {"diphones": diphones, "sound": audio_url(0.9 * sound / max(np.abs(sound).max(), 1e-9), rate)}
