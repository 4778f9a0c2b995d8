"""Instances, plans and hexagonal geometry."""
