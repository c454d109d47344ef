"""What the app keeps for its visitors, and the order in which their pages run."""
