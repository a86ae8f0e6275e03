"""Inputs in named parts, such as the sheets of a workbook, of which one holds the graph."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from mecount.errors import InputError
from mecount.graphs.skeleton import MarkedGraph
from mecount.io.origin import Origin, show, show_some

_MOST_TRIED = 20


def choose(
    origin: Origin, kind: str, names: Sequence[str], read: Callable[[str], MarkedGraph]
) -> MarkedGraph:
    """The part that `--select` names, or else the only one that is a graph."""
    wanted = origin.selection
    if wanted is not None and (wanted in names or "=" not in wanted):
        if origin.take_selection() not in names:
            raise origin.error(f"there is no {kind} {show(wanted)}, only {show_some(names, 6)}")
        names = [wanted]
    if len(names) == 1:
        origin.facts[kind] = names[0]
        return read(names[0])
    undecided = f"the {kind}s are {show_some(names, 6)}; name the one that holds the graph with --select"
    if len(names) > _MOST_TRIED:
        raise origin.error(undecided)
    report, facts, selection = origin.report, origin.facts, origin.selection
    found = []
    for name in names:
        notes: list[str] = []
        origin.report, origin.facts, origin.selection = notes.append, {**facts, kind: name}, selection
        try:
            found.append((read(name), name, notes, origin.facts, origin.selection))
        except InputError:
            continue
        finally:
            origin.report, origin.facts = report, facts
        if len(found) > 1:
            break
    if len(found) != 1:
        raise origin.error(undecided)
    skeleton, chosen, notes, origin.facts, origin.selection = found[0]
    others = show_some([name for name in names if name != chosen])
    origin.note(f"read the {kind} {show(chosen)} and skipped {others}; --select names another")
    for note in notes:
        report(note)
    return skeleton
