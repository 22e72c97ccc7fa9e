"""Print the diphone table of a text, for prompts/diphones.tsv in its language's folder."""

import argparse
from collections import Counter

from romvox.io.textfile import read_lines
from romvox.packs import default_language
from romvox.text.language import load_language
from romvox.text.word import diphones_of

FEWEST = 3  # anything rarer is mostly misprints and foreign names


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", help="one sentence a line")
    parser.add_argument("source", help="credit for the text")
    parser.add_argument("--lang", default=default_language(), metavar="CODE", help="default: %(default)s")
    args = parser.parse_args()
    language = load_language(args.lang)
    lines = read_lines(args.file, language=args.lang)
    sentences = (sentence for line in lines for sentence in language.sentences(line))
    counts = Counter(diphone for sentence in sentences for diphone in diphones_of(sentence))
    print(f"# Counted by corpora/count_diphones.py in {args.source}")
    for (left, right), count in counts.most_common():
        if count >= FEWEST:
            print(left, right, count, sep="\t")


if __name__ == "__main__":
    main()
