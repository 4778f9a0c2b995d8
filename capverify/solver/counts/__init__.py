"""The methods for the objectives that count: dropped, changes and distinct."""
