"""The statements of the paper and beyond it, each with its proof, step by named step."""
