"""Refits of a whole batch at once. They must give what the plain refit gives, only sooner."""
