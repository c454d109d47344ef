"""What to do first across a whole site. The survey fits, and needs no costs. Pricing and the budget fit nothing."""
