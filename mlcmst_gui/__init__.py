"""The desktop planner."""
