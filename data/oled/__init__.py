"""Distributed double-line addressing of OLED displays."""
