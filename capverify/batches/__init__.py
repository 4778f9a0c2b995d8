"""`batch`: a folder of instances, on one machine or a cluster."""
