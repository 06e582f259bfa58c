"""Evidence combined with a forest, or with a whole grammar."""
