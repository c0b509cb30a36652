"""The live view of a recorder. Start at `watcher`."""
