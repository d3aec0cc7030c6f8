"""Bandit policies. They see arms as numbers and runs as rewards, and know nothing else."""
