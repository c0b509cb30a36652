"""Tables of written cells, in text or in a workbook: their headings, numbers and dates. Start at `layout`."""
