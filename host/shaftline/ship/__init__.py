"""The ship file: typed, validated, with a unit in every name. Start at `model`, then `particulars`."""
