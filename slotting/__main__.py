"""The `slotting` program, also run by `python -m slotting`."""

from slotting._front_door import workbench

launch = workbench("cli").launch

if __name__ == "__main__":
    launch()
