"""The one allowance for false alarms that the findings share."""

ALLOWANCE = {
    "classes": 0.045,
    "calendar": 0.04,
    "repair": 0.015,
    "overhaul": 0.01,
    "assets_differ": 0.01,
    "early_failures": 0.01,
    "seasons": 0.005,
    "repeat_orders": 0.005,
    "inspection_rounds": 0.001,
}
"""The level of each test, which the modes divide among them. By Bonferroni's bound, plain records get any false finding
with a chance under the sum, which is 14%. A finding that costs more to miss has a larger share."""
