"""Reading, planning, plots, widgets, the report and the commands. Users import `slotting`."""
