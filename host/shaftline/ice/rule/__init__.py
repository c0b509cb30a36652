"""The rule's formulas and tables, a module a topic. Start at `loads`."""
