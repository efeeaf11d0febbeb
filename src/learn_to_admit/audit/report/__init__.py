"""What the audit publishes: its pictures and its page."""
