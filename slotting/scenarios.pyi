from slotting_workbench.scenarios import *
