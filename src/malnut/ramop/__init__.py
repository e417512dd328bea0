"""The indicators of the standard RAM-OP questionnaire for older people."""

from malnut.moved import old_names
from malnut.ramop.synthetic_data import synthetic_questionnaire

__all__ = ["synthetic_questionnaire"]

__getattr__ = old_names(__name__)
