"""The printable report. It draws what the analyses describe, and computes nothing."""
