"""The GSM scenarios and assignments of COST 259, after Eisenblätter (1998)."""
