"""`flash`, `selftest`, `calibrate` and `record`."""
