"""Decides, once, what each written formula claims and on what evidence."""
