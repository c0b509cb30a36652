"""A recorder's frames, calibrated for the live page. Start at `feed`."""
