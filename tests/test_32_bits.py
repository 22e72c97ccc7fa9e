"""On a 32-bit system numpy gives 32-bit indices, but each compiled loop takes only the width it names."""

import functools
import sys

import numpy as np
import pytest

import romvox
from romvox.diphone.techniques import TECHNIQUES
from romvox_builder import build_voice
from romvox_builder.shift import shift
from romvox_inventory import read_voice, write_voice
from speech import RATE, syllables
from spoken_corpus import SENTENCES, write_corpus

INDEX_MAKERS = (
    "argmax",
    "argmin",
    "argpartition",
    "argsort",
    "bincount",
    "flatnonzero",
    "nonzero",
    "searchsorted",
)
INTEGER_MAKERS = ("append", "arange", "array", "cumsum", "full", "repeat", "where")


def narrow(found):
    if isinstance(found, tuple):
        return tuple(map(narrow, found))
    return found.astype(np.int32) if getattr(found, "dtype", None) == np.int64 else found


def narrowing(function, keeps_width):
    """Make `function` give ROMVOX 32 bits. One that `keeps_width` still gives 64 when handed 64."""

    @functools.wraps(function)
    def narrowed(*arguments, **options):
        found = function(*arguments, **options)
        ours = sys._getframe(1).f_globals["__name__"].startswith("romvox")
        wide = any(
            each is np.int64
            or (isinstance(each, np.dtype) and each == np.int64)
            or getattr(each, "dtype", None) == np.int64
            for each in (*arguments, *options.values())
        )
        return narrow(found) if ours and not (keeps_width and wide) else found

    return narrowed


@pytest.fixture
def on_32_bits():
    def call(function):
        with pytest.MonkeyPatch.context() as patch:
            for name in (*INDEX_MAKERS, *INTEGER_MAKERS):
                patch.setattr(np, name, narrowing(getattr(np, name), name in INTEGER_MAKERS))
            # `astype(int)` gives the system's own width too.
            for name, module in list(sys.modules.items()):
                if name.startswith(("romvox.diphone", "romvox.dsp", "romvox_builder")):
                    patch.setattr(module, "int", NativeInt(), raising=False)
            return function()

    return call


class NativeInt:
    dtype = np.dtype(np.int32)
    __call__ = staticmethod(int)


@pytest.mark.parametrize("engine", TECHNIQUES)
def test_every_technique_speaks_the_same(on_32_bits, engine):
    def speak():
        return romvox.Synthesizer(engine=engine).speak("Ce faci astăzi?")

    assert np.array_equal(speak(), on_32_bits(speak))


@pytest.mark.parametrize("engine", TECHNIQUES)
@pytest.mark.parametrize("duration", [1, 1.5])
def test_every_technique_shifts_the_same(on_32_bits, engine, duration):
    shifted = functools.partial(shift, syllables(), RATE, pitch=0.8, duration=duration, engine=engine)
    assert np.array_equal(shifted(), on_32_bits(shifted))


def test_the_same_voice_is_built_and_speaks_before_and_after_it_is_stored(on_32_bits, tmp_path):
    corpus = write_corpus(tmp_path / "corpus", SENTENCES[:4])

    def build():
        voice = build_voice(corpus, cache=False, jobs=1)
        write_voice(voice, tmp_path / "a.h5")
        return [romvox.Synthesizer(each).speak("mere") for each in (voice, read_voice(tmp_path / "a.h5"))]

    assert np.array_equal(build(), on_32_bits(build))
