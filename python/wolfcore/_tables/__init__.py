"""Tables: reading those that users bring, and writing ours as text and as a page."""
