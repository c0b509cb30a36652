"""The printed housing: its dimensions, solids and strength."""
