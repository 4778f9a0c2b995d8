"""Pictures and tables of networks and plans."""
