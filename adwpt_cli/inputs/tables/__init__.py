"""Bytes to rows of text, for any kind of file."""
