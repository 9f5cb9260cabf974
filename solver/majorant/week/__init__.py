"""The shift and the week: what is to be done, what was done, and how the two compare."""
