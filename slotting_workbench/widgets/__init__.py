"""Live views for notebooks. Each function returns a widget: make it a cell's last line."""

from slotting_workbench.widgets.dates import explore_dates
from slotting_workbench.widgets.products import explore_product
from slotting_workbench.widgets.tables import browse
from slotting_workbench.widgets.tuning import tune

__all__ = ["browse", "explore_dates", "explore_product", "tune"]
