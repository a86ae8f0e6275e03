"""What each method would cost, the choice between them, and the refusal."""

from mecount.planning.plans import ComponentPlan, Plan, Result, plan

__all__ = ["ComponentPlan", "Plan", "Result", "plan"]
