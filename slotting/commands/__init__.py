"""The subcommands. Each has `add_arguments` and `run`; its docstring is its help line."""
