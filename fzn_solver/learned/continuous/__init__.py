"""Continuous search (Arbelaez, Hamadi and Sebag, 2010): a classifier chooses at each restart."""
