from slotting_workbench.playing import *
