"""Max-min allocation under grades of service."""
