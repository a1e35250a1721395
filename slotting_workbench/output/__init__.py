"""Write files so that nothing is lost: one file (`files`), or a command's whole set (`folders`)."""

from slotting_workbench.output.files import (
    atomic,
    unguard,
    whole_if_possible,
    write_csv,
    write_json,
)
from slotting_workbench.output.folders import output_set

__all__ = ["atomic", "output_set", "unguard", "whole_if_possible", "write_csv", "write_json"]
