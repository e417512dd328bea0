"""Whether a survey's measurements can be believed, and whether PROBIT suits them."""
