"""The figures of Tóth, Fernández and Csendes, to set beside ours."""

#: Table 1: (α, log₁₀ c, r) by form and sequence.
TABLE_1 = {
    "natural": {
        "opt": (1.026, 2.608, 0.99),
        "rand": (1.067, 2.712, 0.99),
        "all": (1.060, 2.697, 0.99),
    },
    "centered": {
        "opt": (2.667, 3.937, 0.89),
        "rand": (2.368, 3.450, 0.94),
        "all": (2.422, 3.518, 0.93),
    },
    "baumann": {
        "opt": (3.555, 3.936, 0.80),
        "rand": (4.546, -3.379, 0.81),
        "all": (4.300, -2.161, 0.77),
    },
    "affine": {
        "opt": (2.662, 3.461, 0.85),
        "rand": (2.901, 3.245, 0.87),
        "all": (2.853, 3.288, 0.86),
    },
    "slope": {
        "opt": (1.997, 2.052, 0.98),
        "rand": (1.993, 2.010, 0.99),
        "all": (1.993, 2.017, 0.99),
    },
}

#: Table 2: mean seconds by configuration and accuracy. Our copy of the paper has seven figures in
#: a row for eight columns; they are read from the left, which leaves the switching policy blank.
TABLE_2 = {
    "centered": {1e-2: 362.2, 1e-4: 480.1, 1e-8: 990.7},
    "slope": {1e-2: 2683.6, 1e-4: 3695.1},
    "affine": {1e-2: 492.7, 1e-4: 642.6, 1e-8: 1653.2},
    "baumann": {1e-2: 294.6, 1e-4: 385.6, 1e-8: 840.9},
    "natural+centered": {1e-2: 346.0, 1e-4: 457.6, 1e-8: 943.5},
    "natural+slope": {1e-2: 2685.7, 1e-4: 3721.0},
    "natural+baumann": {1e-2: 281.8, 1e-4: 368.6, 1e-8: 806.8},
}
