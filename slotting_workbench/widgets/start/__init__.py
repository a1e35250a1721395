"""The Start here page: from a warehouse system's files to the report, by clicks."""
