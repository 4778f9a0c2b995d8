"""`report`: documents in HTML, PDF, LaTeX and Markdown."""
