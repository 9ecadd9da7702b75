"""Scheduling code as people write it, right and wrong, each piece with the check that should judge it.

It was written by the authors of the checks, so it shows what they catch among faults that they thought of.
"""

from benchmarks.specimens import right, wrong
from benchmarks.specimens.registry import Specimen

__all__ = ["RIGHT", "WRONG", "Specimen"]

RIGHT = right.specimen.all
WRONG = wrong.specimen.all
