from slotting_workbench.plots import *
