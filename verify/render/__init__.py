"""Findings and series to text, Markdown, CSV, JSON, LaTeX, HTML and code."""
