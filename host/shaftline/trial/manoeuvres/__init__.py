"""What the ship was doing, and when. Start at `log`, then `phases`."""
