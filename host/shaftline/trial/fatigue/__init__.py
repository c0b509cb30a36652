"""The S-N line and the damage of cycles. Start at `sn_line`; `stream` puts it to work."""
