"""`fomacg bootstrap` beside UDPipe: python benchmarks/treebank.py TRAIN.conllu TEST.conllu WORK

It needs `pip install ufal.udpipe`. Both learn from TRAIN with their defaults, and tag the words of TEST, from
CoNLL-U to CoNLL-U. UDPipe takes minutes to learn, so its model is kept in the folder WORK for the next run.

All times are CPU times of fresh processes, so no word is remembered from an earlier run. Loading is the time
for the first sentence alone. The words a second are those of the whole text, less that time.
"""

import resource
import subprocess
import sys
from pathlib import Path
from statistics import median

from fomacg_py.streams.conllu_rows import Row, Sentence, read_sentences

ROUNDS = 11  # of which the median counts

TRAIN_UDPIPE = """
import sys
from ufal import udpipe

reader = udpipe.InputFormat.newConlluInputFormat()
reader.setText(open(sys.argv[1], encoding="utf-8").read())
sentences, error = udpipe.Sentences(), udpipe.ProcessingError()
while reader.nextSentence(sentence := udpipe.Sentence(), error):
    sentences.append(sentence)
model = udpipe.Trainer.train("morphodita_parsito", sentences, udpipe.Sentences(), "none", "", "none", error)
if error.occurred():
    sys.exit(error.message)
open(sys.argv[2], "wb").write(model)
"""
TAG_WITH_UDPIPE = """
import sys
from ufal import udpipe

model = udpipe.Model.load(sys.argv[1])
pipeline = udpipe.Pipeline(model, "conllu", udpipe.Pipeline.DEFAULT, udpipe.Pipeline.NONE, "conllu")
sys.stdout.buffer.write(pipeline.process(sys.stdin.buffer.read().decode()).encode())
"""


def timed(command: list[str | Path], text: bytes = b"") -> tuple[float, bytes]:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(command, input=text, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if done.returncode:
        sys.exit(done.stderr.decode())
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, done.stdout


def blinded(sentence: Sentence) -> bytes:
    """Only the tokens and the words."""
    rows = [Row(row.id, row.form) for row in sentence.rows if "." not in row.id]
    return str(Sentence([], rows)).encode()


def accuracy(output: bytes, gold: list[Row]) -> str:
    words = [word for sentence in read_sentences(output) for word in sentence.words]
    pairs = [(ours, right) for ours, right in zip(words, gold, strict=True) if ours.upos == right.upos]
    whole = sum((ours.lemma, ours.feats) == (right.lemma, right.feats) for ours, right in pairs)
    return f"UPOS {len(pairs) / len(gold):.2%}, whole reading {whole / len(gold):.2%}"


def main(train: Path, test: Path, work: Path) -> None:
    work.mkdir(parents=True, exist_ok=True)
    folder, model = work / f"{train.name}.fomacg", work / f"{train.name}.udpipe"
    if not model.exists():
        print(f"UDPipe learns in {timed([sys.executable, '-c', TRAIN_UDPIPE, train, model])[0]:.0f} s")
    print(f"fomacg learns in {timed(['fomacg', 'bootstrap', train, '-o', folder])[0]:.1f} s")

    sentences = [sentence for sentence in read_sentences(test) if sentence.rows]
    gold = [word for sentence in sentences for word in sentence.words]
    first, text = blinded(sentences[0]), b"".join(map(blinded, sentences))
    commands: dict[str, list[str | Path]] = {
        "UDPipe": [sys.executable, "-c", TAG_WITH_UDPIPE, model],
        "fomacg": ["fomacg", "tag", "--folder", folder, "--from", "conllu", "--format", "conllu"],
    }
    times: dict[str, list[tuple[float, float]]] = {name: [] for name in commands}
    for _ in range(ROUNDS):  # in turns, so that a busy moment slows both
        for name, command in commands.items():
            times[name].append((timed(command, first)[0], timed(command, text)[0]))
    loading = {name: median(short for short, _ in times[name]) for name in commands}
    whole = {name: median(long for _, long in times[name]) for name in commands}
    rates = {name: (len(gold) - len(sentences[0].words)) / (whole[name] - loading[name]) for name in commands}
    for name, command in commands.items():
        print(
            f"{name}: {accuracy(timed(command, text)[1], gold)}; {rates[name]:,.0f} words a second; "
            f"{whole[name]:.2f} s for {len(gold):,} words, of which {loading[name]:.2f} s is loading"
        )
    print(
        f"fomacg tags {rates['fomacg'] / rates['UDPipe']:.1f} times as fast, "
        f"and {whole['UDPipe'] / whole['fomacg']:.1f} times with loading"
    )


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    main(*map(Path, sys.argv[1:]))
