"""What a formant voice sounds like, whatever it says. `romvox.formant.phonation` applies it."""

from dataclasses import dataclass

from romvox.errors import RomvoxError, check_choice, check_range

SOURCES = ("impulse", "rosenberg", "klglott88", "lf", "mixed")
UPDATES = ("pitch", "fixed")
RANGES = {
    "f0_hz": (50, 400),
    "formant_scale": (0.8, 1.4),
    "open_quotient": (20, 95),
    "speed_quotient": (100, 500),
    "tilt_db": (0, 24),
    "breathiness": (0, 100),
    "flutter": (0, 100),
    "diplophonia": (0, 100),
}
USUAL_SPEED_QUOTIENT = 275.0  # of a modal voice


@dataclass(frozen=True, slots=True, kw_only=True)
class VoiceQuality:
    """The speaker of a formant engine. The defaults are the `male` preset."""

    f0_hz: float = 112.0  # median pitch
    formant_scale: float = 1.0  # above 1 for a shorter vocal tract than a man's
    source: str = "klglott88"  # shape of the glottal pulse: one of SOURCES
    open_quotient: float = 55.0  # per cent of each cycle that the glottis is open
    tilt_db: float = 0.0  # extra loss of voicing at 3 kHz
    breathiness: float = 0.0  # per cent
    whisper: bool = False
    flutter: float = 15.0  # per cent; slow drift of the pitch
    tracheal: bool = False  # couple in three resonances of the windpipe
    open_phase: bool = False  # raise F1 by 10% and B1 by 400 Hz while the glottis is open
    breathy_onset: bool = True  # start a vowel breathily after /h/
    updates: str = "pitch"  # change the vocal tract once a glottal cycle, or at "fixed" 5 ms steps
    speed_quotient: float = USUAL_SPEED_QUOTIENT  # per cent: the lf pulse's rise over its fall
    diplophonia: float = 0.0  # per cent; delays and weakens every other pulse
    jitca: bool = False  # speak Romanian by the vowels and the rules for /l/ that Jitcă et al. published

    def __post_init__(self) -> None:
        check_choice("source", self.source, SOURCES)
        check_choice("updates", self.updates, UPDATES)
        for name, (low, high) in RANGES.items():
            check_range(name.replace("_", " "), getattr(self, name), low, high)
        if self.speed_quotient != USUAL_SPEED_QUOTIENT and self.source != "lf":
            raise RomvoxError(f"the speed quotient shapes only the lf source, and this is {self.source}")


PRESETS = {
    "male": VoiceQuality(),
    "female": VoiceQuality(f0_hz=200, formant_scale=1.16, open_quotient=65, tilt_db=3, breathiness=10),
    "breathy": VoiceQuality(f0_hz=190, formant_scale=1.16, breathiness=50, tracheal=True, open_phase=True),
    "whisper": VoiceQuality(whisper=True),
}
