"""The page on which a person marks one question across the class."""
