"""Live views for notebooks. Each function returns a widget: make it a cell's last line."""

from slotting.widgets.dates import explore_dates
from slotting.widgets.products import explore_product
from slotting.widgets.tables import browse
from slotting.widgets.tuning import tune

__all__ = ["browse", "explore_dates", "explore_product", "tune"]
