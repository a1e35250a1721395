from slotting_workbench.notebook import *
