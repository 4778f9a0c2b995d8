"""Figures, and reports in HTML, PDF, LaTeX and Markdown."""
