"""Our file: raw counts, edges and settings in SQLite. Start at `schema`, and docs/recordings.md."""
