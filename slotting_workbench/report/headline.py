"""The report's answer: what the proposed plan saves, and against what."""

import math
from dataclasses import dataclass

import pandas as pd

from slotting.result import Result
from slotting.scoring import Score, evaluate
from slotting.solving import solve
from slotting.wording import counted, distance_text, percent
from slotting_workbench.planning.today import is_moved, todays_plan

_RULE = "the COI rule, which gives the nearest zones to the products that move most per location"


@dataclass(frozen=True, eq=False)
class Headline:
    plan: Result
    baseline_name: str
    """Now, or the method that stands in when the site has no current plan."""
    baseline: pd.Series | None
    before: Score | None
    after: Score

    @classmethod
    def of(cls, plan: Result) -> "Headline":
        site, name, baseline = plan.site, "Now", None
        if site.current is not None:
            baseline = todays_plan(site)
        elif (rule := solve(site, "coi", demand=plan.demand)).feasible:
            name, baseline = "COI rule", rule.assignment
        before = None if baseline is None else evaluate(site, baseline, plan.demand)
        return cls(plan, name, baseline, before, evaluate(site, plan.assignment, plan.demand))

    @property
    def saved(self) -> float | None:
        """Negative if the proposed plan is longer."""
        if self.before is None:
            return None
        same = math.isclose(self.before.distance, self.after.distance)
        return 0.0 if same else self.before.distance - self.after.distance

    @property
    def saving(self) -> float | None:
        if self.before is None or self.saved is None or not self.before.distance:
            return None
        return self.saved / self.before.distance

    @property
    def answer(self) -> str:
        if not self.saving:
            if self.saved == 0:
                return f"The proposed plan drives as far as {self._rival}"
            return f"The proposed plan drives {distance_text(self.after.distance)}"
        change = f"{percent(abs(self.saving))} {'less' if self.saving > 0 else 'more'}"
        return f"The proposed plan drives {change} than {self._rival}"

    @property
    def remarks(self) -> list[str]:
        """What a reader must know to weigh the figures."""
        site, remarks = self.plan.site, []
        if self.plan.demand != "orders":
            remarks.append(
                f"Distances are those of the {self.plan.demand} model, which lets an order leave "
                "by several docks."
            )
        if site.current is None:
            compared = f"It is compared with {_RULE}. " if self.before else ""
            return [
                *remarks,
                f"The site does not say where products are now, so the plan's true saving is "
                f"unknown. {compared}Add current_zone to the products to compare with today.",
            ]
        moved = is_moved(site, self.plan.assignment).sum()
        remarks.append(f"The plan moves {moved:,} of {counted(len(site.products), 'product')}.")
        if unplaced := site.current.isna().sum():
            remarks.append(
                f"Today's distance counts {counted(unplaced, 'product')} without a zone in the "
                "best zone that has room."
            )
        if self.before and self.before.violation:
            remarks.append(
                f"Today's plan is {counted(self.before.violation, 'location')} over capacity, "
                "which flatters its distance. The proposed plan fits."
            )
        if misplaced := self._misplaced:
            remarks.append(
                f"Today's plan has {counted(misplaced, 'product')} outside the allowed zones. "
                "The proposed plan has none."
            )
        return remarks

    def table(self) -> pd.DataFrame:
        """The baseline and the proposal, for the workbook."""
        scores = {self.baseline_name: self.before, "Proposed": self.after}
        return pd.DataFrame([{"plan": n, **vars(score)} for n, score in scores.items() if score])

    @property
    def _rival(self) -> str:
        return "the COI rule" if self.plan.site.current is None else "today's"

    @property
    def _misplaced(self) -> int:
        rules = self.plan.site.products.reindex(columns=["current_zone", "allowed_zones"]).dropna()
        return sum(bool(allowed) and zone not in allowed for zone, allowed in rules.to_numpy())
