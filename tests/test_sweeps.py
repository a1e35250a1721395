import pytest
from truth import plain_site

from slotting import InputError, sweep_temperatures


def test_the_rules_pick_the_first_temperatures_past_their_thresholds(demo):
    found = sweep_temperatures(demo, seeds=2, iterations=1500)
    hot = found.start.table.groupby("temperature")["acceptance"].mean()
    assert hot[found.start.temperature] > 0.95
    assert 0 < hot[hot.index < found.start.temperature].max() <= 0.95
    cold = found.stop.table.groupby("temperature")["acceptance"].mean()
    assert cold[found.stop.temperature] < 0.01
    assert cold[cold.index > found.stop.temperature].min() >= 0.01
    assert found.cooling().start > found.cooling().stop


def test_a_given_range_is_tried_as_given_and_a_miss_is_explained(demo):
    found = sweep_temperatures(demo, start_range=[1, 10], stop_range=[1e9], iterations=200)
    assert set(found.start.table["temperature"]) == {1, 10}
    assert not found.start.met
    assert "higher temperatures" in found.start.message
    assert not found.stop.met
    assert "lower temperatures" in found.stop.message


def test_moves_that_change_nothing_are_named_as_the_cause():
    site = plain_site(needs=[1] * 10, capacities=[10, 10], pallets=[5, 3] + [0] * 8)
    stop = sweep_temperatures(site, iterations=1000).stop
    assert not stop.met
    assert "change nothing" in stop.message


@pytest.mark.parametrize("temperatures", [[], [0], [float("inf")], 5])
def test_a_bad_range_is_refused(three_orders, temperatures):
    with pytest.raises(InputError, match="stop_range"):
        sweep_temperatures(three_orders, stop_range=temperatures)
