"""A ship's parts held against the rule. Start at `assessment`; `calculation` keeps the working."""
