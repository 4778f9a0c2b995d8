"""Instances and plans in CSV files and workbooks."""
