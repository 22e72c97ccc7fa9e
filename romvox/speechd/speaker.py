"""Speak one of Speech Dispatcher's messages with the settings that its client chose."""

import re
from collections.abc import Iterator
from typing import Any

from romvox.engines import engines_for
from romvox.errors import RomvoxError, warn
from romvox.offers import offered_voices
from romvox.packs import pack_or_common
from romvox.phones import PAUSE
from romvox.speechd.config import Config
from romvox.speechd.messages import Modes, ends_with_pause, message_ssml, without_markup
from romvox.synthesizer import Chunk, Synthesizer
from romvox.text.pronouncer import RULES_TABLE

Piece = bytes | str  # 16-bit samples, or the name of a mark

BLOCK_S = 0.1  # a STOP is noticed between blocks
LEAD_IN_S = 0.01  # all that is kept of the first pause: a typist is waiting
TAIL_S = 0.02  # the same of the last, unless a sentence ends: the next message is waiting


class MessageSpeaker:
    """Holds every voice that a client may name, under `voices`."""

    def __init__(self, config: Config) -> None:
        self._config = config
        self.voices = offered_voices(config.engine)
        for name in config.voices.values():
            if name not in self.voices:
                warn(f"the configured voice {name} is not among {', '.join(self.voices)}")
        self._languages = _offered_languages(self.voices, config)
        self._base = Synthesizer(
            lexicons=config.lexicons, intonation=config.intonation, emoji=True, **config.pauses_s
        )
        self.synthesizer({}).speak("<speak>1</speak>", markup="ssml")  # load everything before the first key

    def synthesizer(self, modes: Modes) -> Synthesizer:
        """Return the synthesiser for a client's language, voice, rate, pitch and volume."""
        tag = modes.get("language", "").lower().replace("_", "-")
        language = self._languages.get(tag) or self._languages.get(
            tag.partition("-")[0], self._config.language
        )
        first = next(name for name, choices in self.voices.items() if choices["lang"] == language)
        wanted = (modes.get("synthesis_voice"), self._config.voices.get(language), first)
        return self._base.replace(
            rate=self._config.factor("rate", _level(modes, "rate", 0)),
            pitch=self._config.factor("pitch", _level(modes, "pitch", 0)),
            volume=(_level(modes, "volume", 100) + 100) / 200,
            **next(self.voices[name] for name in wanted if name in self.voices),
        )

    def pieces(self, kind: str, message: str, modes: Modes) -> Iterator[tuple[int, Piece]]:
        """Yield short blocks of sound and the marks between them, each with the sample rate."""
        synthesizer = self.synthesizer(modes)
        is_cut_short = kind != "SPEAK" or not ends_with_pause(message)
        pause, has_sounded = list[tuple[int, Piece]](), False
        for rate, piece, is_closing in self._pieces(synthesizer, kind, message, modes):
            if is_closing and is_cut_short:
                pause.append((rate, piece))
                continue
            yield from pause
            yield rate, piece
            pause, has_sounded = [], has_sounded or isinstance(piece, bytes)
        if not has_sounded:  # the daemon may lose the end of a message that has no sound
            yield synthesizer.sample_rate, bytes(2 * round(TAIL_S * synthesizer.sample_rate))
        yield from (each for each in pause if isinstance(each[1], str))

    @staticmethod
    def _pieces(
        synthesizer: Synthesizer, kind: str, message: str, modes: Modes
    ) -> Iterator[tuple[int, Piece, bool]]:
        """With each piece comes whether it lies in the pause after a phrase."""
        for number, chunk in enumerate(_chunks(synthesizer, kind, message, modes)):
            rate, sound, first = chunk.sample_rate, chunk.pcm16(), chunk.utterance.phones[0]
            position, step = 0, 2 * round(BLOCK_S * rate)
            if number == 0 and first.symbol == PAUSE and chunk.utterance.words:
                position = 2 * round(min(max(first.duration_s - LEAD_IN_S, 0), BLOCK_S) * rate)
            last = chunk.utterance.phones[-1]
            closing_s = chunk.duration_s - last.duration_s + TAIL_S if chunk.utterance.words else 0.0
            closing_s = chunk.duration_s if chunk.utterance.bleeped else closing_s
            stops = [
                *chunk.utterance.marks,
                (min(closing_s, chunk.duration_s), None),
                (chunk.duration_s, None),
            ]
            for time_s, mark in sorted(stops, key=lambda stop: stop[0]):
                is_closing = time_s > closing_s or not closing_s
                end = max(min(2 * round(time_s * rate), len(sound)), position)
                yield from (
                    (rate, sound[at : min(at + step, end)], is_closing) for at in range(position, end, step)
                )
                position = end
                if mark is not None:
                    yield rate, " ".join(mark.splitlines()), is_closing


def _chunks(synthesizer: Synthesizer, kind: str, message: str, modes: Modes) -> Iterator[Chunk]:
    """A listener who cannot see the screen is better served by the bare text than by silence."""
    spoken = False
    try:
        for chunk in synthesizer.synthesize(
            message_ssml(kind, message, modes, synthesizer.lang), markup="ssml"
        ):
            spoken = True
            yield chunk
    except RomvoxError as error:
        if spoken:
            raise
        warn(f"ignoring the markup: {error}")
        bare = message_ssml(kind, without_markup(message), modes, synthesizer.lang)
        yield from synthesizer.synthesize(bare, markup="ssml")


def _level(modes: Modes, name: str, default: int) -> int:
    value = modes.get(name, "")
    return min(max(int(value), -100), 100) if re.fullmatch(r"-?[0-9]{1,9}", value) else default


def _offered_languages(voices: dict[str, dict[str, Any]], config: Config) -> dict[str, str]:
    """Return the languages that a client's own setting chooses, by their tags and the first parts of those.

    The daemon says "en" for a client that has no setting, so a formant voice of English must be asked for.
    """
    codes = [
        choices["lang"]
        for name, choices in voices.items()
        if (choices.get("engine") in engines_for("recordings"))
        or config.voices.get(choices["lang"]) == name
        or pack_or_common(choices["lang"]).table(RULES_TABLE)
    ]
    tags = {code.lower().replace("_", "-"): code for code in codes}
    return {tag.partition("-")[0]: code for tag, code in tags.items()} | tags
