"""Certificates for other readers: people, through LaTeX, and SMT solvers."""
