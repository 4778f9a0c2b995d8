"""The engine of `solve` and `certify`: methods take turns until plan and bound meet."""
