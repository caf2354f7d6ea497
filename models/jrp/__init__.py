"""Models of joint replenishment with deadlines."""
