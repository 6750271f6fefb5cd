"""Form fields and other annotations, as they are meant to print.

PDFium draws fields only for a screen: smoothed, and whether or not they are marked to print. So it
is asked just to give each an appearance, and that is then drawn as a stamp is.
"""

import ctypes
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any, NamedTuple

from halftone_c.reading.pdf import field_text
from halftone_c.reading.pdf.library import raw, wide_text

XFA_REMARK = (
    "its XFA form is not drawn, only the pages that stand in for it: "
    "print it to a new PDF from the program that filled it in"
)
_UNPRINTED_REMARK = "a filled form field is left out, because the document marks it not to print"
_BUTTONS = (raw.FPDF_FORMFIELD_CHECKBOX, raw.FPDF_FORMFIELD_RADIOBUTTON)
_OFF = "Off"  # PDF's name for the state of a button that is not checked
_GENERATED_ON = "Yes"  # PDFium's for the other state, in an appearance that it makes


class _Original(NamedTuple):
    """A field as the document has it, before PDFium fills in what it lacks."""

    value: str
    has_state: bool
    has_appearance: bool
    drawing: str

    @classmethod
    def of(cls, field: Any) -> "_Original":
        state, value = _text(field, b"AS"), _text(field, b"V")
        has_appearance = bool(raw.FPDFAnnot_HasKey(field, b"AP"))
        return cls(state or value or _OFF, bool(state), has_appearance, _drawing(field))


@contextmanager
def environment(document: Any) -> Iterator[Any]:
    """PDFium's form filler. It is given no JavaScript platform, so it cannot run a script."""
    callbacks = raw.FPDF_FORMFILLINFO(version=2, xfa_disabled=True)
    handle = raw.FPDFDOC_InitFormFillEnvironment(document, callbacks)
    try:
        yield handle
    finally:
        raw.FPDFDOC_ExitFormFillEnvironment(handle)


def load_page(
    document: Any, number: int, filler: Any, closing: ExitStack
) -> tuple[list[Any], list[str]]:
    """The layers that make up a page, and remarks on what they leave out."""
    page = document[number]
    closing.callback(page.close)
    with _annotations(page) as annotations:
        kinds = [raw.FPDFAnnot_GetSubtype(each) for each in annotations]
        if raw.FPDF_ANNOT_WIDGET not in kinds and raw.FPDF_ANNOT_STAMP not in kinds:
            return [page], []
        fields = [
            each
            for each, kind in zip(annotations, kinds, strict=True)
            if kind == raw.FPDF_ANNOT_WIDGET
        ]
        remarks = _turn_into_stamps(page, fields, filler)
        would_turn_wrongly = page.get_rotation() and any(map(_stays_upright, annotations))
    if would_turn_wrongly or not _flatten(page):
        return [page], remarks
    overlay = document[number]
    closing.callback(overlay.close)
    _keep_only_annotations(overlay)
    return [page, overlay], remarks


@contextmanager
def _annotations(page: Any) -> Iterator[list[Any]]:
    count = raw.FPDFPage_GetAnnotCount(page)
    handles = [handle for index in range(count) if (handle := raw.FPDFPage_GetAnnot(page, index))]
    try:
        yield handles
    finally:
        for handle in handles:
            raw.FPDFPage_CloseAnnot(handle)


def _turn_into_stamps(page: Any, fields: list[Any], filler: Any) -> list[str]:
    originals = [_Original.of(field) for field in fields]
    raw.FORM_OnAfterLoadPage(page, filler)  # this makes the appearances that are missing or stale
    raw.FORM_OnBeforeClosePage(page, filler)
    remarks, missing = [], []
    for field, original in zip(fields, originals, strict=True):
        if raw.FPDFAnnot_GetFormFieldType(filler, field) in _BUTTONS:
            _choose_state(field, original, raw.FPDFAnnot_GetFormControlIndex(filler, field))
        text = field_text.shown(filler, field)
        if (text or original.value != _OFF) and _is_for_screen_only(field):
            remarks = [_UNPRINTED_REMARK]
        is_documents_own = original.has_appearance and _drawing(field) == original.drawing
        if _prints(field) and not is_documents_own:
            missing += field_text.without_glyphs(text, field)
        _set_text(field, b"Subtype", "Stamp")
    return [*remarks, field_text.remark_on(missing)] if missing else remarks


def _choose_state(button: Any, original: _Original, index: int) -> None:
    """Has a check box or radio button show its value. `index` is its place in its group."""
    if not original.has_state:
        _set_text(button, b"AS", original.value)
    if original.value != _OFF and not original.has_appearance:
        for state in _GENERATED_ON, str(index):  # PDFium uses the second if the field has /Opt
            if not _drawing(button):
                _set_text(button, b"AS", state)


def _is_for_screen_only(field: Any) -> bool:
    flags = raw.FPDFAnnot_GetFlags(field)
    return not flags & (raw.FPDF_ANNOT_FLAG_PRINT | raw.FPDF_ANNOT_FLAG_HIDDEN)


def _prints(field: Any) -> bool:
    flags = raw.FPDFAnnot_GetFlags(field)
    return bool(flags & raw.FPDF_ANNOT_FLAG_PRINT and not flags & raw.FPDF_ANNOT_FLAG_HIDDEN)


def _drawing(annotation: Any) -> str:
    """The content of its appearance."""
    return wide_text(raw.FPDFAnnot_GetAP, annotation, raw.FPDF_ANNOT_APPEARANCEMODE_NORMAL)


def _stays_upright(annotation: Any) -> bool:
    return bool(raw.FPDFAnnot_GetFlags(annotation) & raw.FPDF_ANNOT_FLAG_NOROTATE)


def _flatten(page: Any) -> bool:
    """Moves the annotations into the content, where their marks can be fitted to the grid.

    They show there when the page is next loaded. But it then lacks any resources that it
    inherited, so its own content must be drawn from the page as it is loaded now.
    """
    box = page.get_bbox()  # flattening would overlook an inherited one
    page.set_mediabox(*box)
    page.set_cropbox(*box)
    return bool(raw.FPDFPage_Flatten(page, raw.FLAT_PRINT) == raw.FLATTEN_SUCCESS)


def _keep_only_annotations(flattened: Any) -> None:
    """They are one form XObject, which is drawn last."""
    for index in range(raw.FPDFPage_CountObjects(flattened) - 1):
        raw.FPDFPageObj_SetIsActive(raw.FPDFPage_GetObject(flattened, index), False)


def _text(annotation: Any, key: bytes) -> str:
    return wide_text(raw.FPDFAnnot_GetStringValue, annotation, key)


def _set_text(annotation: Any, key: bytes, text: str) -> None:
    encoded = ctypes.create_string_buffer(f"{text}\0".encode("utf-16-le"))
    raw.FPDFAnnot_SetStringValue(annotation, key, ctypes.cast(encoded, raw.FPDF_WIDESTRING))
