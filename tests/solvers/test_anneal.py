"""`solve` hands tiny sites to the BIP, so these call the annealer and its bound directly."""

import subprocess
import sys

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from truth import Oracle, plain_site, tiny_site

from slotting import make_site, solve
from slotting.model import build_problem, with_move_budget
from slotting.run_settings import DEMANDS
from slotting.solvers.run import Run
from slotting.solvers.search.anneal import bound_and_cool
from slotting_workbench.generate import generate


@settings(max_examples=150)
@given(
    seed=st.integers(0, 10_000),
    demand=st.sampled_from(DEMANDS),
    docks=st.sampled_from([1, 2, 3, 9]),
    fill=st.sampled_from([0.5, 0.75, 0.95]),
    budget=st.sampled_from([(None, None), (None, None), (0, None), (2, None), (None, 6)]),
)
def test_plan_and_bound_against_brute_force(seed, demand, docks, fill, budget):
    site = tiny_site(seed, products=6, docks=docks, orders=10, fill=fill, rules=True)
    problem = with_move_budget(build_problem(site, demand), site, *budget).folded()
    assume(problem.usable.any(axis=1).all())
    oracle, outcome = Oracle(site, demand), bound_and_cool(problem, Run(), 0.05, seed)
    best = oracle.optimum(max_moves=budget[0], max_pallets=budget[1])
    if best is None:
        assert outcome.status == "infeasible"
        return
    plan = dict(zip(site.products.index, site.zones.index[outcome.zones], strict=True))
    assert oracle.keeps_rules(plan, *budget)
    assert outcome.bound <= best == oracle.distance(plan)


@pytest.fixture(scope="module")
def small_hall():
    return make_site(**generate(products=20, zones=4, docks=3, lines=200, seed=2))


@pytest.mark.parametrize("budget", [{}, {"max_moves": 5}, {"max_pallets": 120}], ids=str)
def test_it_reaches_the_full_bips_optimum_with_a_close_bound(small_hall, budget):
    exact, result = solve(small_hall, "bip", **budget), solve(small_hall, work=0.5, **budget)
    assert exact.status == "optimal"
    assert result.distance == exact.distance
    assert 0.97 * exact.distance < result.bound <= exact.distance


def test_a_work_budget_repeats_whatever_the_threads(demo):
    one, three = (solve(demo, work=0.4, seed=7, threads=threads) for threads in (1, 3))
    assert one.assignment.equals(three.assignment)
    assert (one.bound, one.proposals) == (three.bound, three.proposals)
    assert one.distance == pytest.approx(Oracle(demo).distance(one.assignment.to_dict()))


@pytest.mark.parametrize("seed", range(3))
def test_zones_that_must_be_exactly_full_are_filled(seed):
    tables = generate(products=80, zones=6, docks=3, lines=1500, seed=seed)
    need = np.ceil(tables["products"]["inventory"]).clip(1)
    tables["zones"]["capacity"] = need.groupby(np.arange(80) % 6).sum().astype(int)
    site = make_site(**tables)
    result = solve(site, work=0.5)
    assert Oracle(site).violation(result.assignment.to_dict()) == 0
    assert result.gap < 0.03


def test_even_a_moment_gives_a_plan(demo):
    assert Oracle(demo).keeps_rules(solve(demo, seconds=0.001).assignment.to_dict())


def test_a_packing_that_is_impossible_is_proven_so():
    assert solve(plain_site(needs=[2] * 31, capacities=[21, 21, 21])).status == "infeasible"


def test_no_single_move_into_free_room_shortens_the_plan(small_hall):
    oracle, plan = Oracle(small_hall), solve(small_hall, work=1e-4).assignment.to_dict()
    others = [plan | {code: zone} for code in plan for zone in small_hall.zones.index]
    assert min(map(oracle.distance, filter(oracle.keeps_rules, others))) == oracle.distance(plan)


def test_products_that_never_move_stay_where_they_are():
    current = ["Z2", "Z2", "Z1", "Z2"] * 4
    site = plain_site([1] * 16, [4, 4, 12], [9, 8, 0, 0] + [0] * 12, current_zone=current)
    assert solve(site, work=0.1).assignment.tolist() == ["Z0", "Z0", *current[2:]]


def test_nothing_is_left_to_compile_once_the_clock_runs():
    program = """
import gc, numba, slotting
from slotting.solvers import warm_up, run
def compiled():
    loops = (o for o in gc.get_objects() if isinstance(o, numba.core.dispatcher.Dispatcher))
    return sum(len(loop.signatures) for loop in loops)
warm_up.warm_up("anneal", run.Run())
before = compiled()
slotting.solve(slotting.read_site("demo"), work=0.1, max_moves=9)
assert compiled() == before > 0
"""
    subprocess.run([sys.executable, "-c", program], check=True)
