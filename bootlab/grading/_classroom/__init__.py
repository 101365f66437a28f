"""The instructor's side: from uploaded files and a roster to scores and reports."""
