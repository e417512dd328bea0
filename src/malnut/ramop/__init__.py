"""The indicators of the standard RAM-OP questionnaire for older people."""
