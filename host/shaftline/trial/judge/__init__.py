"""The one judge of a shaft's stress, live, replayed and offline. Start at `judge`."""
