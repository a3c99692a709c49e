"""The Line workspace: the stack and the velocity fields."""
