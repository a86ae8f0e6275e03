"""`mecount plan`: what a count would cost."""

from __future__ import annotations

import argparse
import json
from typing import TYPE_CHECKING

from mecount.cli import questions
from mecount.cli.count import Task, for_each, read_tasks
from mecount.runtime.units import digits

if TYPE_CHECKING:
    from mecount.cli.questions import Commands
    from mecount.planning.plans import ComponentPlan, Plan


def add_parser(commands: Commands) -> None:
    details = "It shows each component's method, width, time and memory, even if the graph is too large."
    parser = questions.add_command(commands, "plan", "predict the cost of a count", details, many=True)
    questions.add_counting_arguments(parser)
    parser.set_defaults(run=run)


def _costs(plan: Plan | ComponentPlan) -> dict[str, object]:
    return {
        "method": plan.method,
        "width": plan.width,
        "work": digits(plan.work),
        "memory": digits(plan.memory),
        "fits": plan.fits,
    }


def run(args: argparse.Namespace) -> int:
    from mecount.planning.plans import plan_question

    def show(task: Task) -> None:
        plan, skeleton = plan_question(task.question, args.method), task.question.skeleton
        if args.json:
            components = [
                {"vertices": each.vertices, "edges": each.edges, **_costs(each)} for each in plan.components
            ]
            sizes = {"name": task.name, "vertices": len(skeleton), "edges": skeleton.edge_count}
            print(
                json.dumps(
                    {**sizes, **_costs(plan), "max_memory": digits(plan.max_memory), "components": components}
                )
            )
        else:
            print(f"{task.name}: {len(skeleton):,} vertices, {skeleton.edge_count:,} edges\n{plan}")

    return for_each(read_tasks(args), show)
