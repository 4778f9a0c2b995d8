"""The engine that decides claims."""
