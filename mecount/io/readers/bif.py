"""The Bayesian Interchange Format, and the DSC files that it grew from.

Tables are passed over unread, so odd ones do no harm.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from mecount.graphs.skeleton import MarkedGraph
from mecount.io.builder import GraphBuilder
from mecount.io.parsing.families import join_families, take_family, take_name
from mecount.io.parsing.source import Source
from mecount.io.parsing.tokens import C_COMMENTS, Tokens

_STRING = r'"[^"\n]*+"'
_WORD = r'(?:[^\s{}()|,;"/]++|/(?![/*]))++'
# In a property or a state, slashes that follow a letter or a colon are text, as in a web address.
_OPAQUE = rf"{_STRING}|(?<![:a-zA-Z])(?:{C_COMMENTS})"
_DSC_OPENING = re.compile(rf"(?:belief\s++)?network\b[ \t]*+(?:{_STRING}|[\w.-]*+)", re.IGNORECASE)


def read(source: Source) -> Iterator[MarkedGraph]:
    tokens = Tokens(source, f"{_STRING}|{_WORD}", rf"{C_COMMENTS}|^[#%][^\n]*+")
    graph = GraphBuilder(source)
    families = []
    is_dsc = source.facts["format"] == "dsc"
    while tokens.current:
        line = tokens.line
        if is_dsc and not graph.index and (opening := _DSC_OPENING.match(source.text, tokens.start)):
            tokens.jump(opening.end())
            if tokens.current != "{":
                continue
        elif is_dsc and tokens.accept("properties"):
            pass
        elif tokens.accept("node" if is_dsc else "variable"):
            graph.declare(" ".join(take_name(tokens)), line)
        elif tokens.accept("probability"):
            families.append(take_family(tokens))
        elif not graph.index and tokens.accept("network"):
            while tokens.current != "{":
                tokens.take()
        else:
            raise tokens.unexpected(f"a {'DSC node' if is_dsc else 'BIF variable'} or probability block")
        tokens.skip_block(_OPAQUE)
        tokens.accept(";")
    join_families(source, graph, families, list(graph.index), "probability")
    yield graph.finish()
