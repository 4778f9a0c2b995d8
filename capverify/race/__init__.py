"""The engine of `solve` and `certify`: methods take turns on the cores until plan and bound meet."""
