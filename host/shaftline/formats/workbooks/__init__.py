"""Excel workbooks, new and old. Start at `sheets`."""
