"""Tables in plain text: running text, Markdown, CSV and JSON."""

from pipeline.read.text.running import read_text

__all__ = ["read_text"]
