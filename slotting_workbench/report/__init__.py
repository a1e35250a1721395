"""Run the notebooks, and bind what they show into one page and one workbook."""
