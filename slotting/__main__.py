"""`python -m slotting` is the `slotting` command."""

from slotting.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
