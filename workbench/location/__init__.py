"""Competitive facility location: scenarios and the profit of the paper's equation (3)."""
