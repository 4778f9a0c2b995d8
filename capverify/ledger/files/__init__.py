"""Reading claim files. docs/claims.md describes the format."""
