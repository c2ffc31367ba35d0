"""Showing a user's text."""


def printable(text: str) -> str:
    """Write line breaks and other control characters as their escape sequences."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)
