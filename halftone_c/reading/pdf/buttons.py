"""Gives a check box or radio button the state that its parent field's value asks for.

PDFium's interface cannot reach a parent's value, so this is done beforehand, with pikepdf.
"""

from typing import Any

from pikepdf import Array, Dictionary, Name, String

UNKNOWN_CHOICE_REMARK = (
    "a radio button's choice is left out, because the document does not say which button it means"
)
_MAX_ANCESTORS = 32  # a damaged field may be its own
_RADIO_FLAG = 1 << 15


def missing_state(widget: Any) -> Name | None:
    """The state for a button that has none, and inherits its value.

    Raises LookupError if nothing tells which of a group's buttons the value means.
    """
    if "/AS" in widget or "/V" in widget or _inherited(widget, "/FT") != Name.Btn:
        return None
    value = _inherited(widget, "/V")
    state = Name(f"/{value}") if isinstance(value, String) and str(value) else value
    if not isinstance(state, Name) or state == Name.Off:
        return None
    return state if _is_chosen(widget, state) else Name.Off


def _is_chosen(widget: Any, state: Name) -> bool:
    looks = widget.get("/AP")
    if isinstance(looks, Dictionary) and isinstance(looks.get("/N"), Dictionary):
        return state in looks.N
    group = list(widget.Parent.get("/Kids", []))
    if len(group) <= 1 or not (_inherited(widget, "/Ff") or 0) & _RADIO_FLAG:
        return True
    # With /Opt, the value is a button's index, or else what that button exports.
    options = _inherited(widget, "/Opt")
    exported = [str(option) for option in options] if isinstance(options, Array) else []
    indices = [str(index) for index in range(len(exported))]
    for names in indices, exported:
        for button, name in zip(group, names, strict=False):
            if state == f"/{name}":
                return bool(button.objgen == widget.objgen)
    raise LookupError(state)


def _inherited(field: Any, key: str) -> Any:
    for _ in range(_MAX_ANCESTORS):
        if not isinstance(field, Dictionary):
            break
        if key in field:
            return field[key]
        field = field.get("/Parent")
    return None
