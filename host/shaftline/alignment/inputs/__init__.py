"""The files of an alignment survey. Start at `campaign`."""
