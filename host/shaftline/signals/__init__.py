"""Any input as calibrated blocks of samples. Start at `block`, then `source` and `opening`."""
