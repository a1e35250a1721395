"""Solvers. They see arrays only: no files, labels or plots."""
