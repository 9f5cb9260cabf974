"""A plan compiled to numbers: its rules, their cost, the one timer that applies them, and lower bounds."""
