"""The words of a finding. Each is also the string that the API and the JSON report give."""

from enum import StrEnum


class _Word(StrEnum):
    def __repr__(self) -> str:
        return repr(self.value)


class Verdict(_Word):
    CORRECT = "correct"
    ROUNDING = "rounding"
    WRONG = "wrong"
    MISSING = "missing"
    UNCHECKED = "unchecked"

    @property
    def accuses(self) -> bool:
        return self in (Verdict.WRONG, Verdict.MISSING)


class Kind(_Word):
    COEFFICIENT = "coefficient"
    VALUE = "value"
    TAIL = "tail"
    IDENTITY = "identity"


class Cause(_Word):
    SIGN = "sign"
    TRANSPOSED_DIGITS = "transposed-digits"
    DIGIT = "digit"
    DECIMAL_SHIFT = "decimal-shift"
    WRONG_POWER = "wrong-power"
    OTHER_ROW = "other-row"
    SCALE = "scale"
    INTEGER_DIVISION = "integer-division"
    CHOPPED = "chopped"
    DOUBLE_ROUNDING = "double-rounding"
