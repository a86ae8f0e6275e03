"""`mecount count`: the number of classes of each graph."""

from __future__ import annotations

import argparse
import json
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from typing import TYPE_CHECKING, Any, NamedTuple

from mecount.cli import approximate, inputs, questions, workers
from mecount.cli.messages import FAILED_CHECK, note, report, warnings_as_notes
from mecount.cli.progress import ProgressBar
from mecount.core.question import Question
from mecount.errors import InputError, SelfCheckError, TooLargeError
from mecount.runtime.memory import resolve_limit
from mecount.runtime.parallel import ordered_map
from mecount.runtime.units import digits

if TYPE_CHECKING:
    from mecount.cli.questions import Commands

# Graphs travel to workers in batches; one of n vertices takes 2**n of this room.
_BATCH_ROOM = 1 << 14


class Failure(NamedTuple):
    """`name` is None where the message names the file itself."""

    name: str | None
    error: InputError | TooLargeError | SelfCheckError


class Task(NamedTuple):
    name: str
    question: Question


class Answer(NamedTuple):
    name: str
    vertices: int
    edges: int
    counts: dict[str, int | None]
    method: str
    seconds: float


def add_parser(commands: Commands) -> None:
    details = (
        "For one graph it prints the number alone; for several, a name, a tab and the number on each line. "
        "A graph that fails is reported, and the others are still counted. "
        "A cluster shares out several graphs, or the pieces of a single one."
    )
    parser = questions.add_command(
        commands, "count", "count the classes with a graph's skeleton", details, many=True
    )
    questions.add_counting_arguments(parser)
    workers.add_arguments(parser)
    parser.add_argument(
        "--checkpoint",
        metavar="FILE",
        help="keep the work on one graph in FILE, and carry on from what is in it",
    )
    approximate.add_arguments(parser, "the 95%% interval, relative to the estimate (default: 0.05)")
    parser.set_defaults(run=run)


def read_tasks(args: argparse.Namespace) -> Iterator[Task | Failure]:
    ask = questions.Asker(args)
    for path in args.files:
        try:
            for name, skeleton in inputs.load(path, args):
                try:
                    yield Task(name, ask(skeleton, name))
                except InputError as error:
                    yield Failure(name, error)
        except InputError as error:
            yield Failure(None, error)


def for_each(outcomes: Iterable[Any], act: Callable[..., None]) -> int:
    """Act on each named outcome but the failures, which are reported.

    A failed check outranks bad input, which outranks too large.
    """
    statuses = set()
    for outcome in outcomes:
        if isinstance(outcome, Failure):
            statuses.add(report(outcome.error, outcome.name))
            continue
        try:
            act(outcome)
        except (InputError, TooLargeError, SelfCheckError) as error:
            statuses.add(report(error, outcome.name))
    return FAILED_CHECK if FAILED_CHECK in statuses else min(statuses, default=0)


def _answer(
    task: Task | Failure,
    args: argparse.Namespace,
    progress: Callable[[float], None] | None = None,
    scheduler: str | None = None,
) -> Answer | Failure:
    from mecount.planning.long_counts import count_question

    if isinstance(task, Failure):
        return task
    start, skeleton = time.perf_counter(), task.question.skeleton
    try:
        count, method = count_question(task.question, args.method, progress, args.checkpoint, scheduler)
        counts: dict[str, int | None] = {"dags" if args.dags else "mecs": count}
        if args.dags and args.json:  # every JSON object has "mecs"
            classes, checkpoint = (
                replace(task.question, dags=False),
                args.checkpoint and f"{args.checkpoint}.mecs",
            )
            counts["mecs"] = None
            with suppress(TooLargeError):
                counts["mecs"], _ = count_question(classes, args.method, progress, checkpoint, scheduler)
    except (InputError, TooLargeError, SelfCheckError) as error:
        return Failure(task.name, error)
    return Answer(task.name, len(skeleton), skeleton.edge_count, counts, method, time.perf_counter() - start)


def _answer_here(task: Task | Failure, args: argparse.Namespace) -> Answer | Failure:
    """With a scheduler, this process plans and the workers count the pieces."""
    from mecount.planning.long_counts import memory_limit_for

    if args.scheduler is not None and isinstance(task, Task):
        limit = memory_limit_for(args.scheduler, args.max_memory)
        task = Task(task.name, replace(task.question, max_memory=limit))
    with ProgressBar(task.name or "") as progress, warnings_as_notes():
        return _answer(task, args, progress, args.scheduler)


def _answer_batch(batch: list[Task | Failure], args: argparse.Namespace) -> list[Answer | Failure]:
    """On a worker, whose own memory sets the default limit. Local processes share the limit."""
    limit = max(1, resolve_limit(args.max_memory) // (args.jobs or 1))
    limited = (
        Task(task.name, replace(task.question, max_memory=limit)) if isinstance(task, Task) else task
        for task in batch
    )
    return [_answer(task, args) for task in limited]


def _batches(tasks: Iterable[Task | Failure]) -> Iterator[list[Task | Failure]]:
    batch: list[Task | Failure] = []
    used = 0
    for task in tasks:
        batch.append(task)
        used += 1 << max(6, len(task.question.skeleton) if isinstance(task, Task) else 0)
        if used >= _BATCH_ROOM:
            yield batch
            batch, used = [], 0
    if batch:
        yield batch


def run(args: argparse.Namespace) -> int:
    if request := approximate.request_of(args, counting=True):
        return for_each(
            read_tasks(args), lambda task: approximate.print_estimate(task.name, task.question, request, args)
        )

    def show(answer: Answer) -> None:
        counts = {key: None if n is None else digits(n) for key, n in answer.counts.items()}
        line = counts["dags" if args.dags else "mecs"]
        if args.json:
            sizes = {"name": answer.name, "vertices": answer.vertices, "edges": answer.edges}
            line = json.dumps(
                {**sizes, **counts, "method": answer.method, "seconds": round(answer.seconds, 6)}
            )
        elif args.files != [answer.name]:
            line = f"{answer.name}\t{line}"
        print(line, flush=True)

    tasks = read_tasks(args)
    here = args.scheduler is None and args.jobs in (None, 1)
    if not here or args.checkpoint is not None:
        first = list(islice(tasks, 2))
        tasks, here = chain(first, tasks), len(first) < 2
        if args.checkpoint is not None and not here:
            raise InputError("a checkpoint holds the count of one graph; count several in a run each")
        if here and (args.jobs or 1) > 1 and first and isinstance(first[0], Task):
            note(
                "--jobs shares out several graphs, so it has no effect here; one graph already uses all cores"
            )
    if here:
        return for_each((_answer_here(task, args) for task in tasks), show)
    work = partial(_answer_batch, args=args)
    batches = ordered_map(work, _batches(tasks), jobs=args.jobs, scheduler=args.scheduler)
    try:
        return for_each((answer for batch in batches for answer in batch), show)
    finally:
        batches.close()
