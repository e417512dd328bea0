"""The indicators of the standard RAM-OP questionnaire for older people."""

from malnut.ramop.synthetic import synthetic_questionnaire

__all__ = ["synthetic_questionnaire"]
