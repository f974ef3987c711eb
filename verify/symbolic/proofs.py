"""Has sympy prove or disprove an identity, by cancelling the difference of its sides."""

from sympy.polys.polyerrors import HeuristicGCDFailed

from verify.formula.tree import Node, subtract
from verify.symbolic.functions import Field, NoRoomError
from verify.symbolic.translation import NotClosedError, Translator

_MOST_NODES = 120
_ROOMS = (1, 4, 8)


def prove(left: Node, right: Node) -> bool | None:
    """Whether the identity holds; None if the method does not decide."""
    if left.size + right.size > _MOST_NODES:
        return None
    for room in _ROOMS:
        field = Field(room)
        translator = Translator(field)
        try:
            return field.is_zero(translator.function(subtract(left, right)))
        except NoRoomError:
            continue
        except (NotClosedError, ZeroDivisionError, HeuristicGCDFailed):
            break
    return None
