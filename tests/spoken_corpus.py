"""A small corpus with known phone boundaries, spoken by the bundled voice."""

import functools

import numpy as np
import soundfile

import romvox

SENTENCES = (
    "Ana are mere și pere.",
    "Marea este liniștită dimineața.",
    "Copiii se joacă în parcul mare.",
    "Bunica face plăcinte cu brânză.",
    "Trenul pleacă la ora șapte.",
    "Soarele răsare peste munte.",
    "Pisica doarme lângă sobă.",
    "Vântul bate printre frunze.",
    "Elevii citesc o carte veche.",
    "Grădina are flori galbene.",
    "Drumul duce spre satul nostru.",
    "Ploaia a udat toată strada.",
    "Tata repară gardul de lemn.",
    "Fata cântă un cântec vesel.",
    "Lupul fuge prin pădure.",
    "Ziua de mâine va fi senină.",
    "Luna luminează lacul rece.",
    "Mama pune masa pe terasă.",
)


@functools.cache
def spoken(text):
    """Return the samples, their rate, and (end_s, symbol) for each phone."""
    synthesizer = romvox.Synthesizer(rate=0.85)
    chunks = list(synthesizer.synthesize(text))
    phones = [phone for chunk in chunks for phone in chunk.utterance.phones]
    ends_s = np.cumsum([phone.duration_s for phone in phones]).tolist()
    samples = np.concatenate([chunk.samples for chunk in chunks])
    samples = samples + np.random.default_rng(len(text)).normal(0, 3e-4, len(samples))
    return (
        samples,
        synthesizer.sample_rate,
        [(end, phone.symbol) for end, phone in zip(ends_s, phones, strict=True)],
    )


def write_corpus(folder, sentences=SENTENCES):
    folder.mkdir(exist_ok=True)
    for index, text in enumerate(sentences):
        soundfile.write(folder / f"s{index}.wav", *spoken(text)[:2])
    rows = "".join(f"s{index}|{text}\n" for index, text in enumerate(sentences))
    (folder / "metadata.csv").write_text(rows, encoding="utf-8")
    return folder
