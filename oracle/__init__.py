"""Exact ground truth: instances, files, policies, equilibria and small optima."""
