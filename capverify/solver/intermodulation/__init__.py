"""The methods for networks with intermodulation groups."""
