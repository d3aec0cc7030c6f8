"""Trying other plans on past instances, and installing one that wins on withheld ones."""
