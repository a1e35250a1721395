"""Carry out a move list with dictionaries and loops, sharing no code with the package."""

import math
from collections import Counter, defaultdict

import pytest

STAGING = "(staging)"


class Forklift:
    """Stock by bin if the site has bins, else by zone. Every step is checked as it is made."""

    def __init__(self, site, recorded=False):
        self.site, self.recorded = site, recorded
        self.key = "zone" if site.bins is None else "bin"
        places = site.zones if site.bins is None else site.bins
        distances = site.distances if site.bins is None else site.bin_distances
        self.places, self.metres = places.to_dict("index"), distances.to_dict("index")
        self.products = site.products.to_dict("index")
        self.held = defaultdict(Counter)
        for row in site.stock.to_dict("records"):
            self.held[row[self.key]][row["product"]] += row["pallets"]

    def used(self, place):
        return sum(
            math.ceil(pallets / self.products[code]["pallets_per_location"] - 1e-6)
            for code, pallets in self.held[place].items()
        )

    def excess(self):
        return sum(max(0, self.used(place) - row["capacity"]) for place, row in self.places.items())

    def zone_of(self, place):
        return self.places[place].get("zone", place)

    def move(self, code, source, target, pallets):
        assert 0 < pallets <= self.held[source][code] + 1e-6
        self.held[source][code] -= pallets
        self.held[target][code] += pallets
        if target != STAGING:
            assert self.used(target) <= self.places[target]["capacity"]
            assert self.places[target].get("kind", "") == self.products[code].get("kind", "")

    def stock(self):
        return [
            (code, place, pallets)
            for place, held in self.held.items()
            for code, pallets in held.items()
            if pallets > 1e-6
        ]

    def distance(self):
        """Each product's trips are shared out over its places like its pallets."""
        site, total, mean = self.site, Counter(), defaultdict(Counter)
        for code, _, pallets in self.stock():
            total[code] += pallets
        for code, place, pallets in self.stock():
            way_in = min(self.metres[place][door] for door in site.entries)
            for door, metres in [*self.metres[place].items(), (None, way_in)]:
                mean[code][door] += metres * pallets / total[code]
        assert site.receipts is None
        driven, loads = 0, defaultdict(Counter)
        for line in site.orders.to_dict("records"):
            code, pallets = line["product"], line["pallets"]
            driven += 0 if site.trips == "lines" else pallets * mean[code][None]
            for dock in [line["door"]] if self.recorded else site.docks:
                loads[line["order"]][dock] += pallets * mean[code][dock]
        return driven + sum(min(by_dock.values()) for by_dock in loads.values())

    def follow(self, moves, plan, every_group=True):
        """Drive the list, and return what it saved."""
        ends = ("from", "to") if self.key == "zone" else ("from_bin", "to_bin")
        today = last = self.distance()
        taken, waiting = Counter(), Counter()
        for number, group in moves.groupby("group"):
            excess = self.excess()
            for row in group.to_dict("records"):
                code, (source, target) = row["product"], (row[end] for end in ends)
                self.move(code, source, target, row["pallets"])
                assert source == STAGING or self.zone_of(source) != plan[code]
                arrives = target != STAGING and self.zone_of(target) == plan[code]
                if row["note"] == "Out of staging.":
                    assert arrives
                    waiting[code] -= row["pallets"]
                elif not arrives:
                    waiting[code] += row["pallets"]
                taken[code] += row["pallets"] * arrives
            assert all(abs(pallets) < 1e-6 for pallets in waiting.values())
            assert self.excess() <= excess
            if every_group:
                now = self.distance()
                assert now <= last + 1e-6 or (number == 1 and moves["saving"].sum() < 0)
                last = now
        return today - self.distance()

    def astray(self, plan):
        """The pallets outside their zone of the plan."""
        astray = sum(n for code, place, n in self.stock() if self.zone_of(place) != plan[code])
        return pytest.approx(astray, abs=1e-6)
