"""Other people's files. Start at `opening`; `table` says what every reader gives."""
