"""Records, exports and pages."""
