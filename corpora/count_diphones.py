"""Print the diphone table of a Romanian text, for builder/romvox_builder/prompts/ro_diphones.tsv."""

import argparse
from collections import Counter

from romvox.io.textfile import read_lines
from romvox.text.language import load_language
from romvox_builder.prompts.diphones import diphones_of

FEWEST = 3  # anything rarer is mostly misprints and foreign names


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", help="one sentence a line")
    parser.add_argument("source", help="credit for the text")
    args = parser.parse_args()
    language = load_language("ro")
    sentences = (sentence for line in read_lines(args.file) for sentence in language.sentences(line))
    counts = Counter(diphone for sentence in sentences for diphone in diphones_of(sentence))
    print(f"# Counted by corpora/count_diphones.py in {args.source}")
    for (left, right), count in counts.most_common():
        if count >= FEWEST:
            print(left, right, count, sep="\t")


if __name__ == "__main__":
    main()
