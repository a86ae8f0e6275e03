"""Tetrad's knowledge files: tiers, and forbidden and required arcs."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from fnmatch import translate
from typing import Any, NamedTuple

from mecount.errors import InputError
from mecount.graphs.skeleton import Arc, Node, Skeleton
from mecount.io.conversion import skeleton_of
from mecount.io.origin import Options, show, warn
from mecount.io.parsing.source import FilePath, Source, open_source

_SECTION = re.compile(
    r"(addtemporal|forbiddirect|requiredirect|forbiddengroup|requiredgroup)$|(tierstructure)\b", re.IGNORECASE
)
_TIER = re.compile(r"(\d{1,9})([*-]*+)(?:[\s,]++|$)")


class _Patterns(NamedTuple):
    """Names and wildcard patterns on one line."""

    line: int
    patterns: Sequence[str]


class _Tier(NamedTuple):
    number: int
    flags: str  # * forbids arcs within the tier, and - forbids arcs that skip the next tier
    members: _Patterns


class _Rule(NamedTuple):
    """Every arc from a tail to a head is required, or else forbidden."""

    required: bool
    tails: _Patterns
    heads: _Patterns


class Knowledge:
    """Background knowledge from `read_knowledge`, not yet tied to a graph."""

    def __init__(self, file: str, orders: Sequence[Sequence[_Tier]], rules: Sequence[_Rule]) -> None:
        self._file = file
        self._orders = orders
        self._rules = rules

    def required_arcs(self, G: Any) -> list[tuple[Node, Node]]:
        """The arcs that this knowledge forces on the skeleton of G, as `required=` takes them.

        Forbidding an arc on an edge requires its reverse. If the knowledge leaves an edge no
        direction, both arcs are returned, and the count is 0. An unknown vertex, or a required
        arc that is not an edge, raises `InputError`.
        """
        skeleton = G if isinstance(G, Skeleton) else skeleton_of(G)
        vertices = _Vertices(self._file, skeleton)
        arcs: set[Arc] = set()
        for tiers in self._orders:
            arcs.update(_arcs_of_tiers(vertices, tiers))
        for rule in self._rules:
            arcs.update(_arcs_of_rule(vertices, rule))
        return [(skeleton.labels[u], skeleton.labels[v]) for u, v in sorted(arcs)]


class _Vertices:
    """Finds the vertices that the file's names stand for."""

    def __init__(self, file: str, skeleton: Skeleton) -> None:
        self.file = file
        self.skeleton = skeleton
        self.named: dict[str, list[int]] = defaultdict(list)
        self.dotted: dict[str, list[int]] = defaultdict(list)  # Tetrad writes a space as a full stop
        for v, label in enumerate(skeleton.labels):
            self.named[str(label)].append(v)
            self.dotted[str(label).replace(" ", ".")].append(v)

    def error(self, cause: str, line: int) -> InputError:
        return InputError(f"{self.file}, line {line}: {cause}")

    def name(self, v: int) -> str:
        return show(str(self.skeleton.labels[v]))

    def find(self, names: _Patterns) -> set[int]:
        return {v for pattern in names.patterns for v in self._matches(pattern, names.line)}

    def _matches(self, pattern: str, line: int) -> list[int]:
        if found := self.named.get(pattern) or self.dotted.get(pattern):
            if len(found) > 1:
                raise self.error(f"{show(pattern)} is the name of {len(found)} vertices", line)
            return found
        if parts := re.findall("[^,]+", pattern) if "," in pattern else None:
            return [v for part in parts for v in self._matches(part.strip(), line)]
        if "*" not in pattern:
            raise self.error(f"the graph has no vertex {show(pattern)}", line)
        wildcard = re.compile(translate(re.sub(r"[\[?]", r"[\g<0>]", pattern)))
        tables = self.named, self.dotted
        found = [
            v for table in tables for name, known in table.items() if wildcard.match(name) for v in known
        ]
        if not found:
            raise self.error(f"no vertex of the graph matches {show(pattern)}", line)
        return found


def _arcs_of_tiers(vertices: _Vertices, tiers: Sequence[_Tier]) -> Iterator[Arc]:
    level: dict[int, int] = {}
    flags: dict[int, set[str]] = defaultdict(set)
    for tier in tiers:
        flags[tier.number].update(tier.flags)
        for v in sorted(vertices.find(tier.members)):
            if level.setdefault(v, tier.number) != tier.number:
                cause = f"{vertices.name(v)} is in the tiers {level[v]} and {tier.number}"
                raise vertices.error(cause, tier.members.line)
    for u, tier_of_u in level.items():
        for v in vertices.skeleton.neighbours[u] & level.keys():
            step = level[v] - tier_of_u
            if step < 0 or (step == 0 and "*" in flags[tier_of_u]) or (step > 1 and "-" in flags[tier_of_u]):
                yield v, u


def _arcs_of_rule(vertices: _Vertices, rule: _Rule) -> Iterator[Arc]:
    heads = vertices.find(rule.heads)
    tails = vertices.find(rule.tails)
    for u in sorted(tails):
        neighbours = vertices.skeleton.neighbours[u]
        if not rule.required:
            yield from ((v, u) for v in neighbours & heads)
            continue
        # Groups and wildcards may overlap; only a lone pair asks for a loop.
        wanted = heads if len(tails) == len(heads) == 1 else heads - {u}
        if missing := wanted - neighbours:
            arc = f"{vertices.name(u)} -> {vertices.name(min(missing))}"
            raise vertices.error(f"the required arc {arc} is not an edge of the graph", rule.tails.line)
        yield from ((u, v) for v in wanted)


def read_knowledge(path: FilePath, *, encoding: str | None = None) -> Knowledge:
    """Read a Tetrad knowledge file.

    >>> import pathlib, tempfile
    >>> import networkx as nx
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "knowledge.txt")
    ...     _ = path.write_text("/knowledge\\naddtemporal\\n1 age\\n2 income health\\n")
    ...     knowledge = read_knowledge(path)
    >>> knowledge.required_arcs(nx.path_graph(["health", "income", "age"]))
    [('age', 'income')]
    """
    notes: list[str] = []
    with open_source(path, Options(encoding=encoding), notes.append) as source:
        knowledge = _parse(source)
    for note in notes:
        warn(note)
    return knowledge


def _parse(source: Source) -> Knowledge:
    lines = list(source.lines(("//", "#")))
    opening = lines.pop(0)[1].lower() if lines and lines[0][1].lower().startswith("/knowledge") else ""
    word = re.compile(r'"([^"]*+)"|([^\s,][^,]*+)' if "comma" in opening else r'"([^"]*+)"|(\S++)')

    def names(number: int, text: str) -> _Patterns:
        return _Patterns(number, [(quoted or bare).strip() for quoted, bare in word.findall(text)])

    orders: list[list[_Tier]] = [[]]
    rules: list[_Rule] = []
    for heading, body in _sections(source, lines):
        if heading == "addtemporal":
            orders[0] += _tiers(source, body, names)
        elif heading == "tierstructure":
            orders.append(list(_tiers(source, body, names)))
        else:
            rules += _rules(source, heading, [names(*line) for line in body])
    return Knowledge(source.name, orders, rules)


def _sections(source: Source, lines: Iterable[tuple[int, str]]) -> list[tuple[str, list[tuple[int, str]]]]:
    sections: list[tuple[str, list[tuple[int, str]]]] = []
    for number, line in lines:
        if heading := _SECTION.match(line):
            sections.append((heading[0].lower(), []))
        elif sections:
            sections[-1][1].append((number, line))
        else:
            raise source.error(
                f"expected addtemporal, forbiddirect or requiredirect, found {show(line)}", number
            )
    if not sections:
        raise source.error("the file has no section such as addtemporal; is it cut short?")
    return sections


def _tiers(
    source: Source, lines: Iterable[tuple[int, str]], names: Callable[[int, str], _Patterns]
) -> Iterator[_Tier]:
    for number, line in lines:
        tier = _TIER.match(line)
        if tier is None:
            raise source.error(f"expected a tier number such as 1, 1* or 1-, found {show(line)}", number)
        yield _Tier(int(tier[1]), tier[2], names(number, line[tier.end() :]))


def _rules(source: Source, heading: str, lines: Sequence[_Patterns]) -> Iterator[_Rule]:
    required = heading.startswith("require")
    if heading.endswith("group"):
        if len(lines) % 2:
            raise source.error(
                "a group takes two lines, of tails and of heads; one is missing", lines[-1].line
            )
        yield from (_Rule(required, *pair) for pair in zip(lines[::2], lines[1::2], strict=True))
        return
    for line, patterns in lines:
        if len(patterns) != 2:
            raise source.error(f"expected the two ends of an arc, found {show(' '.join(patterns))}", line)
        yield _Rule(required, _Patterns(line, patterns[:1]), _Patterns(line, patterns[1:]))
