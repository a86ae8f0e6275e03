"""What the names of columns, and the keys of records, say about them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from enum import Enum
from functools import lru_cache

_WIDEST = 50  # columns that are looked at


def _pairs(text: str) -> list[list[str]]:
    return [pair.split() for pair in text.split(",")]


class _AnyOf:
    """Patterns with spaces between them. They are compiled on first use, which most files never reach."""

    def __init__(self, patterns: str) -> None:
        self._pattern = "|".join(patterns.split())

    def fullmatch(self, text: str) -> re.Match[str] | None:
        return re.fullmatch(self._pattern, text)


_ENDS = _pairs(
    "from to, source target, cause effect, parent child, parents children, src dst, src dest, src tgt, "
    "source destination, source sink, regulator target"
)
# These may also be times, places or edge marks beside the true ends.
_LESSER_ENDS = _pairs("tail head, origin destination, start end")
_SUFFIXES = _pairs("1 2 3, 0 1 2, a b c, i j k, u v w, x y z")
_FILLER = re.compile(r"[\W_]|node|vertex|variable|name|id$")
_VERTEX = _AnyOf("nodes? vertex variables? var v gene protein feature id name label end endpoint item entity")
_OWNER = _AnyOf("(child|parent|source|target|effect|cause)?(node|vertex|variable|var|gene)?(name|id)?")
_LIST = _AnyOf(
    "(parent|cause|neighbou?r|predecessor|successor|regulator|target|source|effect)"
    "(s|set|list|nodes|names|ids) children adjacent adjacencies dependson"
)
_NUMBERED_LIST = re.compile(r"(?:parent|child|cause|target|neighbou?r)\d+")
_OTHER_WORDS = _AnyOf(
    "from to source target src dst dest tgt sink cause effect parents? child(ren)? tail head origin start "
    "destination regulator regulated tf exposure outcome treatment predictor response subject object "
    "sender receiver left right lhs rhs first second in out input output upstream downstream ego alter "
    "dependent independent row col column antecedent consequent factor symbol partner interactor "
    "predecessor successor influencer influenced driver von nach quelle ziel de origen destino "
    "[abijnstuxy] \\d"
)
_TITLE = _AnyOf(
    "edges? arcs? links? arrows? nodes vertices variables edge_?list graph network skeleton dag cpdag pdag "
    "relations? relationships? connections? adjacenc(y|ies) total eof"
)


class Role(Enum):
    """What a column holds, if not vertices."""

    WEIGHT = _AnyOf(
        "w wt .*weights? .*strength (link|edge)?val(ue)? .*coef(f|ficient)?s? beta estimate effect(size)? "
        ".*score .*prob(ability)? p freq(uency)? count conf(idence)? importance p?corr?(elation)? stability "
        "support adj(acency|acent)? (is|has)(edge|link) exists? present connected selected significant keep"
    )
    RUN = _AnyOf(
        "(algo?(rithm)?|method|learner|run|seed|fold|boot(strap)?|rep(licate|lication|etition)?|trial|model"
        "|iter(ation)?|sample|data(set)?|graph|network|dag|experiment|condition|subject|cohort|group|sim"
        "|simulation|alpha|lambda)(id|name|no|number|index|size)?"
    )
    LAG = _AnyOf("(time)?lags?(of.)? tau delay")
    MARK = _AnyOf(
        "(edge|link|arc|interaction|relation)?(type|kind|mark|direction|orientation|sign).* interaction "
        "relation(ship)? predicate dependency (un|bi|is)?directed edge link arc arrow"
    )
    OTHER = _AnyOf(
        "(row|edge)?(id|index|idx|no|number) unnamed\\d+ [pq]val(ue)? comments? notes? colou?r time year date"
    )


@lru_cache(1024)
def plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name[:100].lower())


def words(name: str) -> list[str]:
    return [word.lower() for word in re.findall(r"[A-Z]?[^\W\d_A-Z]+|[A-Z]+(?![a-z])|\d+", name[:100])]


@lru_cache(1024)
def role(name: str) -> Role | None:
    if not name:
        return None
    return next((each for each in Role if each.value.fullmatch(plain(name))), None)


def is_list(name: str) -> bool:
    """Whether a column of this name holds several vertices in a cell, or is one of several such."""
    return bool(_LIST.fullmatch(plain(name)) or _NUMBERED_LIST.fullmatch(plain(name)))


def lists_parents(name: str) -> bool:
    """Whether arcs lead from the vertices in a list of this name, not to them."""
    return plain(name).startswith(("parent", "cause", "predecessor", "regulator", "source", "dependson"))


def is_title(name: str) -> bool:
    return _TITLE.fullmatch(name.lower().rstrip(":")) is not None


def is_heading(name: str) -> bool:
    """Whether this is a usual name for a column."""
    parts = words(name)
    usual = all(_VERTEX.fullmatch(word) or _OTHER_WORDS.fullmatch(word) for word in parts)
    return (usual and not all(map(str.isdigit, parts))) or role(name) is not None


def known_ends(header: Sequence[str]) -> tuple[int, int] | None:
    """The columns of a header that can only be that of an edge list, such as from,to."""
    names = [cell[:100].lower() for cell in header[:_WIDEST]]
    bare = [_FILLER.sub("", name) for name in names]
    for first, second in _ENDS + _LESSER_ENDS:
        if first in bare and second in bare:
            if [first, second] in _LESSER_ENDS and (paired := paired_ends(header)):
                return paired
            tail = bare.index(first)
            twin = names[tail].replace(first, second)  # source_id goes with target_id, not target_name
            return tail, names.index(twin) if twin in names and twin != names[tail] else bare.index(second)
    return None


def list_ends(header: Sequence[str]) -> tuple[int, int] | None:
    """The columns of a header such as node,parents. Here as below, the tail of an arc comes first."""
    names = header[:_WIDEST]
    lists = [i for i, name in enumerate(names) if is_list(name)]
    owners = [i for i, name in enumerate(names) if lists and plain(name) and _OWNER.fullmatch(plain(name))]
    owners.sort(key=lambda i: plain(names[i]) == "id")
    if not owners:
        return None
    return (lists[0], owners[0]) if lists_parents(names[lists[0]]) else (owners[0], lists[0])


def paired_ends(header: Sequence[str], in_series: bool = False) -> tuple[int, int] | None:
    """Two columns named alike, such as node1,node2 or u,v. With `in_series`, V1,V2,V3 has a pair too."""
    names = [words(cell) for cell in header[:_WIDEST]]
    # Tetrad's endpoint1 and endpoint2 are the marks at node1 and node2.
    for i, name in sorted(enumerate(names), key=lambda each: not {"end", "endpoint"}.isdisjoint(each[1])):
        for first, second, third in _SUFFIXES:
            stem = [word for word in name if word != first]
            if len(stem) != len(name) - 1 or not all(map(_VERTEX.fullmatch, stem)):
                continue
            twin, triplet = ([new if word == first else word for word in name] for new in (second, third))
            in_longer_series = triplet in names and triplet != ["w"] and not in_series
            if twin in names and (stem or first in "iu") and not in_longer_series:
                return i, names.index(twin)
    return None


def any_ends(header: Sequence[str]) -> tuple[int, int] | None:
    return known_ends(header) or list_ends(header) or paired_ends(header)
