"""A Survey becomes estimates. Estimators work on arrays whose last axis is the sample."""
