"""The files that planners have, in and out."""
