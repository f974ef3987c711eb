"""Papers, notes, notebooks and web pages."""
