"""The whole day in a browser. It runs the commands as child processes, and holds no logic. Start at `site`."""
