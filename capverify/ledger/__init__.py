"""`theorems`: proving, testing and refuting claims."""
