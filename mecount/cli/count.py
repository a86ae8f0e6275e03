"""`mecount count`: the number of classes of each graph."""

from __future__ import annotations

import argparse
import json
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from mecount.cli import inputs, questions, workers
from mecount.cli.messages import report
from mecount.cli.progress import ProgressBar
from mecount.core.question import Question
from mecount.errors import InputError, TooLargeError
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
    error: InputError | TooLargeError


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
        "A graph that fails is reported, and the others are still counted."
    )
    parser = questions.add_command(
        commands, "count", "count the classes with a graph's skeleton", details, many=True
    )
    questions.add_counting_arguments(parser)
    workers.add_arguments(parser)
    parser.set_defaults(run=run)


def read_tasks(args: argparse.Namespace) -> Iterator[Task | Failure]:
    ask = questions.Asker(args)
    for path in args.files:
        try:
            for name, skeleton in inputs.load(path, args):
                try:
                    yield Task(name, ask(skeleton))
                except InputError as error:
                    yield Failure(name, error)
        except InputError as error:
            yield Failure(None, error)


def for_each(outcomes: Iterable[object], act: Callable[..., None]) -> int:
    """Act on each outcome but the failures, which are reported. Bad input outranks too large."""
    statuses = set()
    for outcome in outcomes:
        if isinstance(outcome, Failure):
            statuses.add(report(outcome.error, outcome.name))
        else:
            act(outcome)
    return min(statuses, default=0)


def _answer(
    task: Task | Failure, args: argparse.Namespace, progress: Callable[[float], None] | None = None
) -> Answer | Failure:
    from mecount.planning.plans import plan_question

    if isinstance(task, Failure):
        return task
    start, skeleton = time.perf_counter(), task.question.skeleton
    try:
        plan = plan_question(task.question, args.method)
        counts: dict[str, int | None] = {"dags" if args.dags else "mecs": plan.run(progress).count}
        if args.dags and args.json:  # every JSON object has "mecs"
            classes = plan_question(replace(task.question, dags=False), args.method)
            counts["mecs"] = classes.run(progress).count if classes.fits else None
    except (InputError, TooLargeError) as error:
        return Failure(task.name, error)
    return Answer(
        task.name, len(skeleton), len(skeleton.edges), counts, plan.method, time.perf_counter() - start
    )


def _answer_here(task: Task | Failure, args: argparse.Namespace) -> Answer | Failure:
    with ProgressBar(task.name or "") as progress:
        return _answer(task, args, progress)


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
    if args.scheduler is None and args.jobs in (None, 1):
        return for_each((_answer_here(task, args) for task in tasks), show)
    work = partial(_answer_batch, args=args)
    batches = ordered_map(work, _batches(tasks), jobs=args.jobs, scheduler=args.scheduler)
    try:
        return for_each((answer for batch in batches for answer in batch), show)
    finally:
        batches.close()
