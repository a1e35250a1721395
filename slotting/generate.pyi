from slotting_workbench.generate import *
