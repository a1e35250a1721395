"""Put moves in an order in which each one finds room. Works on arrays, like the solvers."""

from typing import NamedTuple

import numpy as np

from slotting.solvers.problem import Problem, chosen

OUTSIDE = -1
"""In no zone: not placed yet, or in the staging area."""
_DEAD_ENDS = 2**12  # enough to try every order of twelve moves


class Move(NamedTuple):
    product: int
    source: int
    target: int


def sequence(
    problem: Problem, start: np.ndarray, goal: np.ndarray, worth: np.ndarray, drive: np.ndarray
) -> list[Move]:
    """Moves from `start` to `goal`, which must fit, with those of most `worth` early.

    No move enters a zone that lacks room for it, so an overfull zone only ever gets emptier.
    """
    moves = _without_staging(_Hall(problem, start, goal))
    if moves is None:
        moves = _with_staging(_Hall(problem, start, goal), drive)
    # Products without a zone free no room, so they lose nothing by coming last.
    new = [Move(p, OUTSIDE, goal[p]) for p in np.flatnonzero(start == OUTSIDE).tolist()]
    return _best_first(_Hall(problem, start, goal), moves, worth) + new


class _Hall:
    """Where the products are, part of the way through the moves."""

    def __init__(self, problem: Problem, start: np.ndarray, goal: np.ndarray) -> None:
        self.problem, self.goal, self.zones = problem, goal, start.copy()
        self.size = chosen(problem.need, goal)
        self.placed = start != OUTSIDE
        held = chosen(problem.need, start)[self.placed]
        self.room = problem.capacity - np.bincount(start[self.placed], held, problem.zones)

    @property
    def waiting(self) -> np.ndarray:
        return np.flatnonzero(self.placed & (self.zones != self.goal))

    def move(self, product: int, target: int) -> Move:
        move = Move(product, self.zones[product], target)
        self.room += self.room_change(move)
        self.zones[product] = target
        return move

    def room_change(self, move: Move) -> np.ndarray:
        change = np.zeros(self.problem.zones)
        for zone, sign in [(move.source, 1), (move.target, -1)]:
            if zone != OUTSIDE:
                change[zone] += sign * self.problem.need[move.product, zone]
        return change

    def ready(self) -> np.ndarray:
        """The products whose goal has room, the most promising first.

        Large products are the ones that get stuck. So each zone takes its largest arrival as soon
        as it can, and other moves should carry free space towards the zones that await one.
        """
        waiting = self.waiting
        source, target, size = self.zones[waiting], self.goal[waiting], self.size[waiting]
        largest = np.zeros(self.problem.zones + 1)  # the last entry serves OUTSIDE
        np.maximum.at(largest, target, size)
        relief = largest[source] - largest[target]
        order = np.lexsort((-size, -relief, size < largest[target], source != OUTSIDE))
        return waiting[order][(size <= self.room[target])[order]]


def _without_staging(hall: _Hall) -> list[Move] | None:
    """Depth-first search. The room depends on which moves are made and not on their order."""
    moves: list[Move] = []
    dead_ends: set[int] = set()
    made, count = 0, len(hall.waiting)  # `made` has a bit for each product moved
    while len(moves) < count:
        options = (p for p in hall.ready().tolist() if made | 1 << p not in dead_ends)
        product = next(options, None)
        if product is not None:
            moves.append(hall.move(product, hall.goal[product]))
        elif moves and len(dead_ends) < _DEAD_ENDS:
            dead_ends.add(made)
            product, source, _ = moves.pop()
            hall.move(product, source)
        else:
            return None
        made ^= 1 << product
    return moves


def _with_staging(hall: _Hall, drive: np.ndarray) -> list[Move]:
    moves: list[Move] = []
    while len(hall.waiting):
        ready = hall.ready()
        if len(ready):
            moves.append(hall.move(ready[0], hall.goal[ready[0]]))
        else:
            product = _in_the_way(hall)
            moves.append(hall.move(product, _staging_place(hall, product, drive)))
    return moves


def _in_the_way(hall: _Hall) -> int:
    """The smallest product whose leaving lets another in, or else the one that comes nearest."""
    waiting = hall.waiting
    lacking = np.full(hall.problem.zones, np.inf)
    np.minimum.at(lacking, hall.goal[waiting], hall.size[waiting] - hall.room[hall.goal[waiting]])
    inside = waiting[hall.zones[waiting] != OUTSIDE]
    frees = hall.problem.need[inside, hall.zones[inside]]
    still_lacking = np.maximum(lacking[hall.zones[inside]] - frees, 0)
    return int(inside[np.lexsort((frees, still_lacking))[0]])


def _staging_place(hall: _Hall, product: int, drive: np.ndarray) -> int:
    """The allowed zone on the shortest detour whose room no other move needs, or OUTSIDE."""
    waiting, problem = hall.waiting, hall.problem
    spare = hall.room - np.bincount(hall.goal[waiting], hall.size[waiting], problem.zones)
    free = problem.allowed[product] & (problem.need[product] <= spare)
    detour = drive[hall.zones[product]] + drive[hall.goal[product]]
    return int(np.where(free, detour, np.inf).argmin()) if free.any() else OUTSIDE


def _best_first(hall: _Hall, moves: list[Move], worth: np.ndarray) -> list[Move]:
    """Keep taking the best move that can jump the queue without taking room from those before."""
    if not moves:
        return []
    product, source, target = np.array(moves).T
    direct = (source == hall.zones[product]) & (target == hall.goal[product])
    changes = np.array([hall.room_change(move) for move in moves])
    queue, ordered, staged = np.arange(len(moves)), [], set[int]()
    while len(queue):
        place = 0
        if not staged:  # an exchange is finished before anything else begins
            room_before = hall.room + changes[queue].cumsum(axis=0) - changes[queue]
            least_room = chosen(np.minimum.accumulate(room_before), target[queue])
            can_jump = direct[queue] & (hall.size[product[queue]] <= least_room)
            can_jump[0] = True
            place = int(np.where(can_jump, worth[product[queue]], -np.inf).argmax())
        move = moves[queue[place]]
        ordered.append(hall.move(move.product, move.target))
        staged.add(move.product)
        if move.target == hall.goal[move.product]:
            staged.remove(move.product)
        queue = np.delete(queue, place)
    return ordered
