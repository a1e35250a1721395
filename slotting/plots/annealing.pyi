from slotting_workbench.plots.annealing import *
