"""The ice torque on the propeller, worked back from a record. Start at `estimator`."""
