"""`check`: putting a certificate before the checker."""
