"""Answers as plain data: the reference file, and how an answer is compared with it."""
