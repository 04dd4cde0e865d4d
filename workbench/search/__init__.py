"""The adaptive multi-inclusion branch and bound: the paper's Algorithm 1."""
