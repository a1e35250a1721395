from slotting_workbench.widgets import *
