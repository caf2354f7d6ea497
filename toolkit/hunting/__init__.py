"""The hunt for the instance on which a method does worst."""
