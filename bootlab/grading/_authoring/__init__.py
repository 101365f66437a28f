"""Masters: their markup, their questions and tolerances, and the handout made from one."""
