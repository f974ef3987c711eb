"""Files to claims."""
