import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from romvox.packs import load_pack
from romvox.text.language import load_language
from romvox.text.numbers.tables import NumberTables
from romvox.text.orthography import load_orthography

spell = NumberTables(load_orthography(load_pack("ms"))).say
NINES = "sembilan ratus sembilan puluh sembilan"
CASES = {
    "0": "kosong",
    "10 11 12 20": "sepuluh sebelas dua belas dua puluh",
    "123": "seratus dua puluh tiga",
    "1001": "seribu satu",
    "101,000": "seratus satu ribu",
    "1 000 000": "satu juta",
    "2.000.000": "dua juta",
    "999,999,999,999,999": f"{NINES} trilion {NINES} bilion {NINES} juta {NINES} ribu {NINES}",
    "1000000000000000": "satu" + " kosong" * 15,
    "1,000,000,000,000,000": "satu" + " kosong" * 15,
    "007": "kosong kosong tujuh",
    "3.14": "tiga perpuluhan satu empat",
    "1,250.5": "seribu dua ratus lima puluh perpuluhan lima",
    "3,5": "tiga perpuluhan lima",
    "-5°C": "negatif lima darjah selsius",
    "25%": "dua puluh lima peratus",
    "110 km/j": "seratus sepuluh kilometer sejam",
    "20 m²": "dua puluh meter persegi",
    "10-20 orang": "sepuluh hingga dua puluh orang",
    "antara 5-7 kg": "antara lima dan tujuh kilogram",
    "menang 1-2": "menang satu dua",
    "ke-1, ke-2 dan ke-XX": "pertama kedua dan kedua puluh",
    "1990-an": "seribu sembilan ratus sembilan puluhan",
    "Perang Dunia II": "perang dunia kedua",
    "1/2": "setengah",
    "2/3": "dua pertiga",
    "5/12": "lima per dua belas",
    "2 1/2 jam": "dua setengah jam",
    "1¾ kg": "satu dan tiga perempat kilogram",
    "Jalan 2/3": "jalan dua palang tiga",
    "RM12.50": "dua belas ringgit lima puluh sen",
    "RM 1,200.00": "seribu dua ratus ringgit",
    "RM0.05": "lima sen",
    "RM2.50 sen": "dua ringgit lima puluh sen",
    "RM1.5 juta": "satu perpuluhan lima juta ringgit",
    "RM5-RM10": "lima hingga sepuluh ringgit",
    "RM8/kg": "lapan ringgit per kilogram",
    "rm5": "lima ringgit",
    "akaun 1,250.5": "akaun seribu dua ratus lima puluh perpuluhan lima",
    "AS$2 bilion": "dua bilion dolar amerika",
    "Rp5.000": "lima ribu rupiah",
    "31/8/1957": "tiga puluh satu ogos seribu sembilan ratus lima puluh tujuh",
    "2020-05-01": "satu mei dua ribu dua puluh",
    "01.02.03": "satu februari dua ribu tiga",
    "5hb Dis. 2001": "lima haribulan disember dua ribu satu",
    "pada 3/4": "pada tiga april",
    "pada 3/4 bahagian": "pada tiga perempat bahagian",
    "4.7.12": "empat titik tujuh titik dua belas",
    "8.30 pagi": "lapan tiga puluh pagi",
    "pukul 8:05": "pukul lapan kosong lima",
    "jam 1400": "jam empat belas",
    "9am-5pm": "sembilan pagi hingga lima petang",
    "8.00-10.00 malam": "lapan hingga sepuluh malam",
    "012-345 6789": "kosong satu dua tiga empat lima enam tujuh lapan sembilan",
    "2 + 3 = 5": "dua tambah tiga sama dengan lima",
    "7 - 3 = 4": "tujuh tolak tiga sama dengan empat",
    "kanak2 berlari2 buku²nya": "kanak-kanak berlari-lari buku-bukunya",
    "Dr. Ali & En. Abu dll.": "doktor ali dan encik abu dan lain-lain",
    "RTM dan ASEAN": "ar ti em dan asean",
    "SILA MASUKKAN AYAT DI SINI": "sila masukkan ayat di sini",
    "MH370": "em hec tiga tujuh kosong",
    "5 S$": "lima dolar singapura",
    "2 juta USD": "dua juta dolar amerika",
    "RM2 jt": "dua juta ringgit",
    "antara 7-3": "antara tujuh dan tiga",
    "nisbah 1:20": "nisbah satu kepada dua puluh",
    "Seksyen V": "seksyen lima",
    "Blok I": "blok ai",
    "II-IV": "dua hingga empat",
    "16.V.2000": "enam belas mei dua ribu",
    "14:00:45": "empat belas empat puluh lima saat",
    "0:15 am": "kosong lima belas tengah malam",
    "1h30m": "satu jam tiga puluh minit",
}
VALUES = {spell(digit): digit for digit in range(10)}
SCALES = {"ribu": 10**3, "juta": 10**6, "bilion": 10**9, "trilion": 10**12}


@pytest.fixture(scope="module")
def malay():
    return load_language("ms")


def value_of(spoken):
    total = group = last = 0
    for word in " ".join(
        f"satu {w[2:]}" if w[:2] == "se" and w not in VALUES else w for w in spoken.split()
    ).split():
        if word in VALUES:
            last = VALUES[word]
        elif word in SCALES:
            total, group, last = total + (group + last) * SCALES[word], 0, 0
        else:
            group, last = group + {"ratus": 100 * last, "puluh": 10 * last, "belas": 10 + last}[word], 0
    return total + group + last


@pytest.mark.parametrize(("written", "spoken"), CASES.items())
def test_text_is_read_as_a_reader_would(malay, written, spoken):
    assert " ".join(word.text for sentence in malay.sentences(written) for word in sentence) == spoken


@given(st.integers(0, 10**15 - 1))
def test_a_cardinal_adds_up_to_its_number(number):
    assert value_of(spell(number)) == number


def test_a_title_ends_no_sentence_but_a_closing_abbreviation_may(malay):
    sentences = malay.sentences("Dr. Ali membeli buku, pen dll. Harganya RM5. Murah!")
    assert [sentence[-1].text for sentence in sentences] == ["lain-lain", "ringgit", "murah"]


@pytest.mark.parametrize(
    ("text", "kind", "format", "spoken"),
    [
        ("3", "ordinal", None, "ketiga"),
        ("XIV", "cardinal", None, "empat belas"),
        ("5/4", "date", "md", "empat mei"),
        ("1:30", "duration", "hm", "satu jam tiga puluh minit"),
        ("999", "telephone", None, "sembilan sembilan sembilan"),
    ],
)
def test_markup_names_the_kind_of_a_number(malay, text, kind, format, spoken):
    assert " ".join(word.text for word in malay.say_as(text, kind, format)) == spoken


PIECES = [
    *"0123456789.,:/-–+%²½ ()$#x=é'",
    "  ",
    "RM",
    "ke-",
    "pukul ",
    "hb",
    "km",
    "am",
    "II",
    "Jan",
    "an",
    "me",
]


@settings(max_examples=300)
@given(st.lists(st.sampled_from(PIECES), max_size=14).map("".join))
def test_any_mixture_of_digits_and_signs_is_pronounced(malay, text):
    words = [word for sentence in malay.sentences(text, report=lambda _: None) for word in sentence]
    assert words or not any(c.isascii() and c.isalnum() for c in text)
    for word in words:
        assert malay.phones.issuperset(word.pronunciation.phones)
        assert 0 <= word.start < word.end <= len(text)
