"""Reads the KiCad boards, measures their copper, and makes the files to order with."""
