"""Runs and checks, on this machine or on a cluster."""
