"""A shaft's whole life: many recordings put in order and added up, each sample once. Start at `totals`."""
