"""Excel workbooks, as the sheets that `tables` reads."""
