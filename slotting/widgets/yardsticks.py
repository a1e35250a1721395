"""What runs are measured against: the simplified BIP's distance and a lower bound."""

import threading
from collections.abc import Callable
from dataclasses import dataclass

from slotting.result import Result
from slotting.scoring import evaluate
from slotting.site import Site
from slotting.solvers.run import Status
from slotting.solving import default_work, solve

_LEAST_BIP_SECONDS = 3.0
_MOST_WORK = 15.0


@dataclass(frozen=True)
class Yardstick:
    baseline: float | None = None
    bound: float | None = None
    note: str = "Working out the simplified BIP and the lower bound…"


class Yardsticks:
    """Works each demand model's out once, on one core and a thread of its own."""

    def __init__(self, site: Site, on_ready: Callable[[], None]) -> None:
        self._site, self._on_ready = site, on_ready
        self._known: dict[str, Yardstick] = {}
        self._threads: dict[str, threading.Thread] = {}
        self._one_at_a_time, self._closed = threading.Lock(), threading.Event()
        self._bip: Result | None = None

    def __getitem__(self, demand: str) -> Yardstick:
        return self._known.get(demand, Yardstick())

    def request(self, demand: str) -> None:
        if demand not in self._threads:
            thread = threading.Thread(target=self._find, args=[demand], daemon=True)
            thread.start()
            self._threads[demand] = thread

    def wait(self) -> None:
        for thread in list(self._threads.values()):
            while thread.is_alive():
                thread.join(0.1)

    def close(self) -> None:
        self._closed.set()

    def _find(self, demand: str) -> None:
        with self._one_at_a_time:
            try:
                found = self._measure(demand)
            except Exception as error:  # tuning works without them
                found = Yardstick(note=f"There is no BIP baseline or lower bound: {error}")
        if not self._closed.is_set():
            self._known[demand] = found
            self._on_ready()

    def _measure(self, demand: str) -> Yardstick:
        site, stop = self._site, self._closed
        work = min(default_work(site), _MOST_WORK)
        seconds = max(work, _LEAST_BIP_SECONDS)
        # The simplified BIP ignores the demand model, so one plan serves all three.
        self._bip = bip = self._bip or solve(
            site, "simplified-bip", seconds=seconds, threads=1, progress=False, stop=stop
        )
        bound = solve(site, demand=demand, work=work, threads=1, progress=False, stop=stop).bound
        baseline = evaluate(site, bip.assignment, demand).distance if bip.feasible else None
        if baseline is None:
            note = "The simplified BIP found no plan."
        elif bip.status == Status.TIME_LIMIT:
            note = f"The simplified BIP's best plan after {seconds:g} s drives {baseline:,.0f} m."
        else:
            note = f"The simplified BIP's plan drives {baseline:,.0f} m."
        if bound:
            note += f" No plan is shorter than {bound // 1:,.0f} m."
        return Yardstick(baseline, bound or None, note)
