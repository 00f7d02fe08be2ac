"""Near-duplicates, or twins: proposals that differ only in how they are spelt.

Two texts are twins if they have the same numbers, emoji and links, and their words differ by no
more than case, accents, punctuation, minor words such as articles, and typing errors. The organiser
may merge twins without asking their authors, so any other word makes a different proposal.

People are offered more than twins: two texts also look alike if one only reorders the other's
words, or adds a little to them.
"""

import unicodedata
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np
import regex
from rapidfuzz import fuzz, process, utils
from rapidfuzz.distance import OSA, Levenshtein

from bot.runtime.work import KnownTwins, Work
from storage.elections import Election
from storage.proposals import Content, Proposal
from storage.store import Store
from triadic.proposals import END_STRIKE, STRIKE, fold

_THRESHOLD = 0.8
"""The least share of their letters that two spellings of a word have in common.

It was chosen on random words with random typing errors. At 0.75, "Iran" would be a twin of "Iraq".
"""
_LEAST_SHARED = 2 / 3
"""How much of the longer of two texts the shorter must make up, for them to look alike."""

# A quick, rough score picks the few texts that are then compared word by word.
_ROUGH_CUTOFF = 70
_END_LENGTH = 32  # Texts of up to 64 characters are compared fastest.
_SHORTLIST = 12
_NEAREST = 5
_ROWS_AT_ONCE = 500

_MOST_IN_PLACE = 400
_MOST_PAIRS = 2_000
_KEPT_SECONDS = 300
_KEPT_GROWTH = 1.01

_ACCENTS = regex.compile(r"[\u0300-\u036f\u0591-\u05c7\u0640\u064b-\u065f\u200c'\u2019\u02bc]")
_OTHER_DIGITS = regex.compile(r"(?![0-9])\d")
_SAME_LETTERS = str.maketrans("ıøłđيىك", "ioldییک")
_TOKENS = regex.compile(
    r"(?P<exact>(?<!\w)[\w-]+(?:\.[\w-]+)*\.\p{L}{2,}[/?#]\S*[\w=]"  # A link with a path.
    r"|(?:(?<!\S)[-+<>])?\p{N}+(?:[.,:/]\p{N}+)*"
    r"|\b(?:[ivx]{2,4}|\p{L}[+#]+)(?!\w)"  # Rocky III, or C++.
    rf"|[\p{{So}}\p{{Sc}}\p{{Emoji_Modifier}}\U000e0020-\U000e007f{STRIKE}{END_STRIKE}])"
    r"|\p{Han}|[[\p{L}\p{M}]--\p{Han}]+",
    regex.V1,
)
# Articles, the words that "&" stands for, and those that only say where or when.
_MINOR_WORDS = frozenset(
    {"the", "a", "an", "der", "die", "das", "le", "la", "les", "el", "los", "las", "o", "os"}
    | {"and", "und", "et", "y", "e", "и", "ve", "dan", "و"}
    | {"at", "in", "on", "im", "en", "em", "di", "в", "у", "на", "در"}  # noqa: RUF001
)
_NEGATIONS = frozenset(
    {"no", "not", "non", "dont", "never", "without", "stop", "ban", "nicht", "kein", "keine"}
    | {"ohne", "sin", "sem", "nao", "pas", "sans", "tidak", "jangan", "tanpa", "degil", "yok"}
    | {"не", "нет", "ні", "без", "نه", "بدون", "不"}
)


class _Spelling(NamedTuple):
    """A text without its case, accents and punctuation."""

    words: tuple[str, ...]
    exact: tuple[str, ...]
    """The numbers, emoji and links among the words, in which no difference is a typing error."""


def are_same_words(one: Content, other: Content) -> bool:
    """Return whether two proposals differ at most in case, accents, spacing and punctuation."""
    first, second = _spelling(one.text), _spelling(other.text)
    return _are_comparable(one, other) and "".join(first.words) == "".join(second.words)


def are_twins(one: Content, other: Content) -> bool:
    """Return whether two proposals are near-duplicates. Different photos never are."""
    return _likeness(one, other) >= _THRESHOLD


def look_alike(one: Content, other: Content) -> bool:
    """Return whether it is worth asking a person if two proposals are the same idea."""
    return _resemblance(one, other) > 0


async def twin_of(work: Work, proposal: Proposal) -> Proposal | None:
    """Find the proposal on the ballot that is most like this one, if they look alike."""
    ids, ends = await work.store.proposals.ends_of_texts(proposal.election_id, _END_LENGTH)
    own, *theirs = map(utils.default_process, (_ends(proposal.folded), *ends))
    nearest = {
        ids[at]
        for scorer in (fuzz.ratio, fuzz.token_sort_ratio)
        for _, _, at in process.extract(own, theirs, scorer=scorer, limit=_SHORTLIST)
    }
    others = await work.store.proposals.with_ids(nearest - {proposal.id})
    best = max(others, key=lambda p: _resemblance(proposal.content, p.content), default=None)
    return best if best and look_alike(proposal.content, best.content) else None


async def likely_pairs(
    work: Work, election: Election, limit: int
) -> list[tuple[Proposal, Proposal]]:
    """Return pairs that look alike, the closest first: the one to merge away, and the one to keep.

    A large ballot is read in another process, so call this before making any change.
    """
    ids = await _pairs_of_ids(work, election)
    pairs: list[tuple[Proposal, Proposal]] = []
    present = await work.store.proposals.still_on_ballot({each for pair in ids for each in pair})
    for pair in filter(present.issuperset, ids):
        if len(pairs) >= limit:
            break
        one, other = await work.store.proposals.with_ids(pair)
        if look_alike(one.content, other.content):  # Either may have been reworded since.
            is_weaker = await _claim_to_stay(work, one) < await _claim_to_stay(work, other)
            pairs.append((one, other) if is_weaker else (other, one))
    return pairs


async def _pairs_of_ids(work: Work, election: Election) -> list[tuple[int, int]]:
    """Search the ballot for twins. A large one's are kept until they are old or it has grown."""
    count = (await work.store.elections.counts(election.id)).proposals
    if count <= _MOST_IN_PLACE:
        return await _search(election.id, work.store)
    kept = work.context.known_twins
    for stale in [key for key, known in kept.items() if known.until < work.now]:
        del kept[stale]
    if election.id not in kept or count > kept[election.id].proposals * _KEPT_GROWTH:
        key = "twins", election.id
        pairs = await work.read_whole(election.id, partial(_search, election.id), key)
        kept[election.id] = KnownTwins(pairs, count, work.now + _KEPT_SECONDS)
    return kept[election.id].pairs


async def _search(election_id: int, store: Store) -> list[tuple[int, int]]:
    """Return the ids of the twins on a ballot, the most alike first."""
    by_id = await store.proposals.contents(election_id)
    ids, contents = list(by_id), list(by_id.values())
    likeness = {
        (ids[one], ids[other]): _resemblance(contents[one], contents[other])
        for one, other in {*_roughly_alike(contents, list), *_roughly_alike(contents, sorted)}
    }
    pairs = (pair for pair in likeness if likeness[pair])
    return sorted(pairs, key=lambda pair: (-likeness[pair], pair))[:_MOST_PAIRS]


def _roughly_alike(
    contents: list[Content], arrange: Callable[[list[str]], list[str]]
) -> Iterator[tuple[int, int]]:
    """Pair each index with the few later ones that are nearest, once their words are arranged."""
    groups: dict[object, dict[int, str]] = {}
    for index, content in enumerate(contents):
        words, exact = _spelling(content.text)
        rough = _ends("".join(arrange(_main_words(words))))
        groups.setdefault((content.photo_key, exact), {})[index] = rough
    for group in (group for group in groups.values() if len(group) > 1):
        indexes, texts = list(group), list(group.values())
        for start in range(0, len(texts), _ROWS_AT_ONCE):
            rows, later = texts[start : start + _ROWS_AT_ONCE], texts[start:]
            scores = process.cdist(rows, later, score_cutoff=_ROUGH_CUTOFF, dtype=np.uint8)
            for row, line in enumerate(np.triu(scores, 1)):
                near = np.flatnonzero(line)
                for column in near[np.argsort(line[near], kind="stable")[-_NEAREST:]]:
                    yield indexes[start + row], indexes[start + column]


async def _claim_to_stay(work: Work, proposal: Proposal) -> tuple[bool, int, bool, int, int]:
    """Rank twins: the organiser's first, then the better backed, then the more tidily typed."""
    backers = await work.store.proposals.backers(proposal.id)
    punctuation = sum(unicodedata.category(letter)[0] == "P" for letter in proposal.text)
    return proposal.listed, backers, not proposal.text.islower(), -punctuation, proposal.id


def _ends(text: str) -> str:
    """Cut the middle out of a long text. Its opening alone may be shared by many."""
    return text[:_END_LENGTH] + text[_END_LENGTH:][-_END_LENGTH:]


def _are_comparable(one: Content, other: Content) -> bool:
    """Return whether two proposals have the same photo, numbers, emoji and links."""
    is_same_photo = one.photo_key == other.photo_key
    return is_same_photo and _spelling(one.text).exact == _spelling(other.text).exact


def _resemblance(one: Content, other: Content) -> float:
    """Score twins by their likeness, other pairs that look alike below them, and the rest as 0."""
    if not _are_comparable(one, other):
        return 0
    if (likeness := _likeness(one, other)) >= _THRESHOLD:
        return likeness
    first, second = _spelling(one.text), _spelling(other.text)
    shorter, longer = sorted((first.words, second.words), key=_letters)
    missing, extra = {*shorter} - {*longer}, {*longer} - {*shorter}
    if not all(_is_among(word, extra) for word in missing):
        return 0
    added = [word for word in longer if word in extra and not _is_among(word, missing)]
    shared = 1 - _letters(added) / _letters(longer)
    return shared / 2 if shared >= _LEAST_SHARED and _NEGATIONS.isdisjoint(added) else 0


def _is_among(word: str, words: set[str]) -> bool:
    return any(_word_likeness(word, other) >= _THRESHOLD for other in words)


def _letters(words: Sequence[str]) -> int:
    return sum(map(len, words))


def _likeness(one: Content, other: Content) -> float:
    """Score two proposals from 0 to 1, by the words in which they differ most."""
    if not _are_comparable(one, other):
        return 0
    first, second = _spelling(one.text), _spelling(other.text)
    if "".join(first.words) == "".join(second.words):
        return 1
    ours, theirs = _main_words(first.words), _main_words(second.words)
    differences, left, right = [], "", ""
    for step in Levenshtein.opcodes(ours, theirs):
        if step.tag == "equal":
            differences.append((left, right))
            left = right = ""
        else:
            left += "".join(ours[step.src_start : step.src_end])
            right += "".join(theirs[step.dest_start : step.dest_end])
    return min(0.99, *(_word_likeness(*pair) for pair in [*differences, (left, right)]))


def _word_likeness(one: str, other: str) -> float:
    """Score two spellings. Another beginning, as in "firing" or "unsafe", makes another word."""
    shorter, longer = sorted((one, other), key=len)
    if one[:1] != other[:1] or (len(longer) - len(shorter) > 1 and longer.endswith(shorter)):
        return 0
    # A long run of letters earns no more than two errors.
    return 1 - OSA.distance(one, other) / min(max(len(longer), 1), 12)


def _main_words(words: tuple[str, ...]) -> list[str]:
    """Leave out the minor words, but never the last, as in "Plan A"."""
    return [word for word in words[:-1] if word not in _MINOR_WORDS] + list(words[-1:])


@lru_cache(maxsize=4096)
def _spelling(text: str) -> _Spelling:
    folded = fold(text)
    bare = _ACCENTS.sub("", unicodedata.normalize("NFD", folded)).translate(_SAME_LETTERS)
    bare = _OTHER_DIGITS.sub(_in_ascii, unicodedata.normalize("NFC", bare))
    tokens = list(_TOKENS.finditer(bare))
    if not tokens:  # It is all punctuation, which is then all that tells it apart.
        return _Spelling((folded,), (folded,))
    return _Spelling(tuple(t[0] for t in tokens), tuple(t[0] for t in tokens if t["exact"]))


def _in_ascii(digit: regex.Match[str]) -> str:
    return str(unicodedata.digit(digit[0], digit[0]))
