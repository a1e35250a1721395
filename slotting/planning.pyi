from slotting_workbench.planning import *
