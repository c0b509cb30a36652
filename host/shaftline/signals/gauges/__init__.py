"""From a bridge's output and the pickup's edges to strain, stress, torque and speed. Start at `bridge`."""
