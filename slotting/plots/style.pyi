from slotting_workbench.plots.style import *
