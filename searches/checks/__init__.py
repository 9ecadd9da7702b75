"""Hunting for faults in other people's code. `minsum.testing` is the public face.

    options, cases, domain                what a check is asked to try
    inputs, worst_cases, climbing         the inputs, smallest first
    subject, answers                      calling the code, and reading what it returns
    reference, ties, precision, screens   what it should have returned
    hunt, shrinking, faults, reports      the loop, and what a failure looks like
    one_machine, sampling, frequencies,
      schedulers, equilibria, properties  the checks
    assertions                            the same judges, for a single answer

The pytest plugin imports `defaults` from here, so this file imports nothing.
"""
