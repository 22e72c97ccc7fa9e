import io
import signal
import subprocess
import sys
import unicodedata
from pathlib import Path

import numpy as np
import pytest
import soundfile

from romvox import Synthesizer
from romvox.io.audio import play

TEXT = "Bună ziua, țară! Ce mai faci?"
SAY = [sys.executable, "-m", "romvox", "say"]


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def pcm():
    return b"".join(chunk.pcm16() for chunk in Synthesizer().synthesize(TEXT))


def pcm_of(source):
    return soundfile.read(io.BytesIO(source) if isinstance(source, bytes) else source, dtype="<i2")[
        0
    ].tobytes()


def test_arguments_files_and_standard_input_give_the_same_sound(cli, pcm):
    Path("in.txt").write_text(TEXT, "utf-8")
    for source in ([TEXT], TEXT.split(), ["-f", "in.txt"], ["-f", "-"], ["-"], []):
        assert cli("say", *source, "-o", "a.wav", stdin=TEXT).status == 0
        assert pcm_of("a.wav") == pcm


@pytest.mark.parametrize(
    "data",
    [
        TEXT.encode("utf-8-sig"),
        (TEXT + "\r\n\r\n").encode("utf-16"),
        TEXT.replace("ț", "ţ").encode("cp1250"),
        unicodedata.normalize("NFD", TEXT).encode(),
    ],
)
def test_files_as_people_save_them_sound_the_same(cli, pcm, data):
    Path("in.txt").write_bytes(data)
    spoken = cli("say", "-f", "in.txt", "-o", "-", "--format", "raw").stdout
    assert spoken.rstrip(b"\0") == pcm.rstrip(b"\0")


def test_standard_output_gets_the_samples_of_a_file(cli, pcm):
    assert pcm_of(cli("say", TEXT, "-o", "-").stdout) == pcm
    assert pcm_of(cli("say", TEXT, "-o", "-", "--format", "flac").stdout) == pcm
    assert cli("say", TEXT, "-o", "-", "--format", "raw").stdout == pcm


def test_telephone_formats_are_at_8_khz(cli):
    cli("say", TEXT, "-o", "a.wav", "--format", "wav-ulaw")
    cli("say", TEXT, "-o", "a.ulaw")
    info = soundfile.info("a.wav")
    assert (info.samplerate, info.subtype) == (8000, "ULAW")
    assert Path("a.ulaw").read_bytes() in Path("a.wav").read_bytes()


def test_every_speech_flag_reaches_the_synthesiser(cli):
    flags = "--engine td-psola --rate 1,5 --pitch 0.8 --volume 0.5 --intonation paper --sample-rate 16000"
    cli("say", TEXT, "-o", "a.wav", *flags.split())
    same = Synthesizer(
        engine="td-psola", rate=1.5, pitch=0.8, volume=0.5, intonation="paper", sample_rate=16000
    )
    samples, sample_rate = soundfile.read("a.wav")
    assert sample_rate == 16000
    assert np.abs(samples - same.speak(TEXT)).max() < 1e-4


def test_markup_is_chosen_by_flag_or_by_extension(cli, pcm):
    Path("in.ssml").write_text(f"<speak>{TEXT}</speak>", "utf-8")
    assert pcm_of(cli("say", "-f", "in.ssml", "-o", "-").stdout) == pcm
    assert pcm_of(cli("say", "--ssml", f"<speak>{TEXT}</speak>", "-o", "-").stdout) == pcm
    cli("say", "--pho", "-o", "a.wav", stdin="_ 100\na 300 50 200\n_ 100\n")
    assert soundfile.info("a.wav").duration == pytest.approx(0.5, abs=1e-3)


def test_with_no_output_it_plays_and_still_writes_timings(cli, pcm, monkeypatch):
    heard = []
    monkeypatch.setattr(play, "play", lambda blocks, sample_rate: heard.extend(blocks))
    assert cli("say", TEXT, "--timings", "a.srt").status == 0
    assert 2 * sum(map(len, heard)) == len(pcm)
    assert "-->" in Path("a.srt").read_text("utf-8")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([""], "nothing to pronounce"),
        ([], "standard input: nothing to pronounce"),
        (["🙂 🙂"], "nothing to pronounce"),
        (["-f", "missing.txt"], "missing.txt: cannot read"),
        (["-f", "."], "cannot read"),
        (["-f", "old.wav"], "named twice"),
        (["Da.", "-f", "in.txt"], "not both"),
        (["Da.", "--voice", "missing.h5"], "missing.h5"),
        (["Da.", "--rate", "9"], "rate must be from"),
        (["Da.", "--whisper"], "formant engines"),
        (["Da.", "--timings", "a.doc"], "a.doc"),
        (["Da.", "--timings", "missing/a.json"], "missing/a.json: cannot write"),
        (["Da.", "--format", "mp3", "--sample-rate", "9000"], "9000 Hz"),
        (["--pho", "_ 100\n#\na 100\nzz 100"], ":4:"),
        (["--ssml", "<speak>Da. <b></speak>"], ":1"),
    ],
)
def test_bad_input_gets_one_line_and_leaves_the_old_file(cli, arguments, cause):
    Path("old.wav").write_bytes(b"old")
    cli("say", *arguments, "-o", "old.wav").assert_refused(cause)
    assert [(path.name, path.read_bytes()) for path in Path().iterdir()] == [("old.wav", b"old")]


@pytest.mark.parametrize("output", ["missing/a.wav", ".", "a.txt", "", "/dev/full"])
def test_an_unwritable_output_is_named(cli, output):
    if output == "/dev/full" and not Path(output).is_char_device():
        pytest.skip("this system has no device that is always full")
    cli("say", TEXT, "-o", output).assert_refused(output, "cannot write")


def test_say_imports_nothing_that_it_does_not_need():
    code = "import sys, romvox.cli; romvox.cli.main(['say', 'Da.', '-o', 'a.wav']); print(*sys.modules)"
    modules = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "romvox.synthesizer" in modules
    assert not modules & {"scipy", "librosa", "tqdm", "matplotlib", "soundfile", "soxr", "romvox_builder"}


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize(("ending", "status"), [("closed pipe", 141), ("interrupt", 130)])
def test_audio_leaves_while_the_input_is_open_and_an_early_end_is_quiet(pcm, ending, status):
    with subprocess.Popen(
        [*SAY, "-o", "-"],
        bufsize=0,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        process.stdin.write(f"{TEXT}\n".encode() * 20)
        head = b""
        while len(head) < 20_044:
            head += process.stdout.read(20_044 - len(head)) or pytest.fail("it ended early")
        assert head[44:] == pcm[:20_000]
        if ending == "interrupt":
            process.send_signal(signal.SIGINT)
        else:
            process.stdout.close()
        assert (process.wait(60), process.stderr.read()) == (status, b"")


@pytest.mark.parametrize(
    ("text", "flags", "named"),
    [
        ("Da.", ["--engine", "concat", "--pitch", "1.5"], "pitch"),
        ("Da.", ["--engine", "concat", "--intonation", "paper"], "intonation"),
        ("Da.", ["--flutter", "15"], "flutter"),
        ("Da.", ["--engine", "lpc", "--no-whisper"], "whisper"),
        ("Da.", ["--encoding", "cp1250"], "--encoding"),
        ("a 200", ["--pho", "--intonation", "flat"], "intonation"),
    ],
)
def test_a_flag_that_cannot_act_gets_a_warning_and_the_text_is_spoken(cli, text, flags, named):
    result = cli("say", text, "-o", "-", *flags)
    assert result.status == 0 and len(result.stdout) > 4000
    (line,) = result.stderr.splitlines()
    assert "warning" in line and named in line and "cannot" in line
