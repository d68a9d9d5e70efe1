"""Readers of lists of positions: delimited text, workbooks and JSON lists."""
