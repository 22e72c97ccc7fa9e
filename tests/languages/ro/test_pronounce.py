import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from romvox.io.tables import Items, read_words
from romvox.languages.ro.spelling import stress_index, unmarked
from romvox.packs import load_pack
from romvox.phones import VOWELS
from romvox.text.pronouncer import load_pronouncer
from romvox.text.word import Pronunciation, Word, WordClass

ROMANIAN = load_pronouncer(load_pack("ro"))


def said(text):
    sentence = [Word(found[1], 0, 0, found[2]) for found in re.finditer(r"([^\s,.?]+)([,.?]?)", text)]
    ROMANIAN.pronounce(sentence)
    return [word.pronunciation for word in sentence]


def ipa(pronunciation):
    return "".join(
        "ˈ" * (at == pronunciation.stress) + phone for at, phone in enumerate(pronunciation.phones)
    )


def pairs(text):
    return [tuple(pair.split("=")) for pair in text.split()]


def assert_said(word, expected):
    assert ipa(said(word)[0]) == expected


@pytest.mark.parametrize(
    ("word", "expected"),
    pairs("""cer=tʃˈer ceas=tʃˈas ciorbă=tʃˈorbə faci=fˈatʃ chem=cˈem chiar=cjˈar ochi=ˈocʲ geam=dʒˈam
    gheață=ɟe̯ˈatsə unghi=ˈunɟʲ examen=egzˈamen exact=egzˈakt text=tˈekst export=ekspˈort joc=ʒˈok
    optzeci=optzˈetʃ înnopta=ɨnnoptˈa este=jˈeste el=jˈel ea=jˈa eram=jerˈam elev=elˈev"""),
)
def test_consonants_and_initial_e_follow_their_neighbours(word, expected):
    assert_said(word, expected)


@pytest.mark.parametrize(
    ("word", "expected"),
    pairs("""floare=flo̯ˈare oameni=wˈamenʲ deal=de̯ˈal cartea=kˈarte̯a real=reˈal teatru=teˈatru
    neașteptat=neaʃteptˈat creație=kreˈatsie piatră=pjˈatrə fier=fjˈer fiecare=fiekˈare haină=hˈajnə
    locuitor=lokuitˈor uitare=ujtˈare
    înainta=ɨnaintˈa preia=prejˈa eroic=erˈoik maică=mˈajkə reintra=reintrˈa treizeci=trejzˈetʃ
    studiu=stˈudju târziu=tɨrzˈiw știu=ʃtˈiw nouă=nˈowə ziua=zˈiwa aur=ˈaur oricum=orʲkˈum"""),
)
def test_vowels_meet_as_diphthong_or_hiatus(word, expected):
    assert_said(word, expected)


@pytest.mark.parametrize(
    ("word", "expected"),
    pairs("""lupi=lˈupʲ lucrări=lukrˈərʲ membri=mˈembri veni=venˈi citi=tʃitˈi păduri=pədˈurʲ zi=zˈi
    lupii=lˈupij copiii=kopˈiji eroii=erˈoji dormi=dˈormʲ mici=mˈitʃ"""),
)
def test_final_i_is_short_unless_stressed_or_after_a_cluster(word, expected):
    assert_said(word, expected)


@pytest.mark.parametrize(
    "marked",
    re.findall(
        r"\S+",
        """cása cásele cáselor lúcrurile lócul númărul númerele págină páginile cámerei cafeá cafélele
        stélele frumós frumoásele oámenilor copílului priétena última síngure frícă fắră polítică pisícă
        posíbil bucuríe famílie națiúne informáțiile studénții trécere plăcére artícolul atitúdine
        grădiníță pívniță lucreáză lucrắm lucráseră mérgem vedém mérse mérseră apărấnd cúmpără términă
        verífică explícă împínge coborấ hotărắsc românía germániei popéscu óptulea únsprezece
        bloguléțele neverosímil""",
    ),
)
def test_stress_follows_from_morphology(marked):
    plain = re.sub("â$", "î", unmarked(marked))
    assert said(plain) == said(marked)


@pytest.mark.parametrize(
    ("word", "expected"),
    pairs("""și-ți=ʃˈitsʲ mi-a=mjˈa dat-o=dˈato te-ai=te̯ˈaj ce-ai=tʃˈaj nu-i=nˈuj și-i=ʃˈij
    într-o=ɨntrˈo dă-mi=dˈəmʲ dă-mi-l=dˈəmil duceți-vă=dˈutʃetsivə lăsați-o=ləsˈatsjo pune-o=pˈune̯o
    dându-și=dˈɨnduʃʲ ia-o=jˈao e-n=jˈen se-ntâmplă=sentˈɨmplə soră-sa=sˈorəsa
    după-amiază=dupəamjˈazə"""),
)
def test_clitics_add_no_syllable(word, expected):
    assert_said(word, expected)


@pytest.mark.parametrize(
    ("word", "expected"),
    pairs("""weekend=wˈicend site-urile=sˈajturile computerul=kompjˈuterul whisky=wˈisci e-mailul=imˈejlul
    teamă=te̯ˈamə straße=strˈase"""),
)
def test_loans_and_foreign_letters_are_respelled(word, expected):
    assert_said(word, expected)


@pytest.mark.parametrize(
    ("text", "index", "marked"),
    [
        ("a cânta", 1, "cântá"),
        ("el cântă", 1, "cấntă"),
        ("forma literei", 0, "fórma"),
        ("se va mai forma", 3, "formá"),
        ("am casa", 1, "cása"),
        ("tu dormi", 1, "dórmi"),
        ("să nu dormi", 2, "dórmi"),
        ("nu dormi", 1, "dormí"),
        ("poți dormi", 1, "dormí"),
        ("mă voi referi", 2, "referí"),
        ("va, forma", 1, "fórma"),
        ("o piață a muncii", 3, "múncii"),
        ("clasa a opta", 2, "ópta"),
        ("va opta", 1, "optá"),
        ("doi copii", 1, "copíi"),
        ("două copii", 1, "cópii"),
        ("copii de siguranță", 0, "cópii"),
        ("copii de școală", 0, "copíi"),
        ("e excepția, nu regula", 3, "régula"),
        ("nu forma, ci fondul", 1, "fórma"),
        ("nu forma contează", 1, "fórma"),
        ("mama, nu forma", 2, "formá"),
        ("te rog, nu lupta", 3, "luptá"),
        ("nu forma numărul", 1, "formá"),
    ],
)
def test_context_resolves_homographs(text, index, marked):
    assert ipa(said(text)[index]) == ipa(said(marked)[0])


@pytest.mark.parametrize(
    ("word", "expected"),
    pairs("""cúrele=kˈurele curéle=kurˈele véselă=vˈeselə veselá=veselˈa cópii=kˈopij ochí=ocˈi
    cure\u0301le=kurˈele coborî\u0301=koborˈɨ"""),
)
def test_an_acute_always_sets_the_stress(word, expected):
    assert ipa(said(f"va {word}")[1]) == expected


@pytest.mark.parametrize(("drawn_out", "word"), pairs("daaaa=da suuuper=super biiiine=bine"))
def test_a_drawn_out_vowel_adds_no_syllable(drawn_out, word):
    assert ipa(said(drawn_out)[0]) == ipa(said(word)[0])


def test_a_short_i_inside_a_compound_adds_no_syllable():
    assert said("câțiva")[0].phones == ("k", "ɨ", "ts", "ʲ", "v", "a")


@pytest.mark.parametrize(
    ("old", "new"), pairs("cînd=când sînt=sunt sîntem=suntem hotărîre=hotărâre uitîndu-se=uitându-se şi=și")
)
def test_old_spelling_sounds_like_new(old, new):
    assert said(f"{old} el") == said(f"{new} el")


def test_function_words_are_weak_while_a_word_follows():
    words = said("și cartea de pe masă nu s-a mai găsit")
    assert [word.weak for word in words] == [True, False, True, True, False, False, True, True, False]
    assert [word.word_class.value for word in words[:3]] == ["conjunction", "content", "preposition"]
    assert not said("vine în mai.")[-1].weak
    assert said("am văzut")[0].weak
    assert not said("am bani")[0].weak


def test_a_question_word_asks_only_where_it_opens_a_question():
    assert said("de unde vii?")[1].word_class is WordClass.QUESTION
    assert said("știi unde stă?")[1].word_class is WordClass.SUBORDINATOR
    assert said("când vine, plec.")[0].word_class is WordClass.SUBORDINATOR


def test_syllables_are_found():
    assert said("împreună")[0].syllables == (0, 2, 5, 6)


def test_a_pronunciation_that_is_set_is_kept():
    given_by_user = Pronunciation(("a",), 0)
    sentence = [Word("casa", 0, 4, pronunciation=given_by_user)]
    ROMANIAN.pronounce(sentence)
    assert sentence[0].pronunciation is given_by_user


def test_explain_follows_the_reading_that_was_chosen():
    for pronunciation in (said("forma")[0], said("va forma")[1]):
        phones = [
            phone for firing in ROMANIAN.explain("forma", pronunciation) for phone in firing.rule.phones
        ]
        assert "".join(phones) == ipa(pronunciation)
    assert ROMANIAN.explain("examen")[1].rule.text.startswith("x -> g z")


@given(st.text("abcdefghijklmnopqrstuvwxyzăâîșțáéíóúắấ-aeiu-öç", max_size=14) | st.text(max_size=5))
def test_any_word_gets_known_phones_and_a_stressed_vowel(text):
    sentence = [Word(text, 0, 0)]
    ROMANIAN.pronounce(sentence)
    word = sentence[0].pronunciation
    assert word.phones and ROMANIAN.phones.issuperset(word.phones)
    vowels = [phone for phone in word.phones if phone in VOWELS]
    assert word.phones[word.stress] in VOWELS if vowels else word.stress == -1
    assert len(word.syllables) == max(1, len(vowels))


@pytest.mark.parametrize("unit", ["ba", "re", "mi-a-", "t"])
def test_an_endless_word_is_read_to_its_end(unit):
    assert len(said(unit * 5000)[0].phones) >= 2500


def test_the_rules_give_only_the_language_s_phones():
    assert (
        " ".join(sorted(ROMANIAN.phones))
        == "a b c d dʒ e e̯ f g h i j k l m n o o̯ p r s t ts tʃ u v w z ə ɟ ɨ ʃ ʒ ʲ"
    )


def test_listed_words_have_one_stress_and_are_listed_once():
    words = read_words(ROMANIAN.pack, "stress_words.txt", Items(".+", "a word"))
    loans = [item.split("=")[1] for item in read_words(ROMANIAN.pack, "loans.txt", Items(".+", "a word"))]
    assert [
        word for word in words + loans if not ROMANIAN.rules.letters.issuperset(word.replace("î", "â"))
    ] == []
    assert [
        word for word in words if stress_index(word) < 0 or stress_index(word[stress_index(word) + 1 :]) >= 0
    ] == []
    assert len({unmarked(word) for word in words}) == len(words)
