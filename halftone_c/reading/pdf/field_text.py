"""Finds the characters of a field's value that PDFium could not draw."""

from typing import Any

from halftone_c.reading.pdf.library import raw, wide_text

_CHOICES = (raw.FPDF_FORMFIELD_COMBOBOX, raw.FPDF_FORMFIELD_LISTBOX)
_MOST_NAMED = 8


def shown(filler: Any, field: Any) -> str:
    """What a text field or a choice should show. Other fields show no value."""
    kind = raw.FPDFAnnot_GetFormFieldType(filler, field)
    if kind in _CHOICES:  # an option's label may differ from its value
        labels = [
            wide_text(raw.FPDFAnnot_GetOptionLabel, filler, field, index)
            for index in range(raw.FPDFAnnot_GetOptionCount(filler, field))
            if raw.FPDFAnnot_IsOptionSelected(filler, field, index)
        ]
        if labels:
            return " ".join(labels)
    elif kind != raw.FPDF_FORMFIELD_TEXTFIELD:
        return ""
    value = wide_text(raw.FPDFAnnot_GetFormFieldValue, filler, field)
    is_password = raw.FPDFAnnot_GetFormFieldFlags(filler, field) & raw.FPDF_FORMFLAG_TEXT_PASSWORD
    return "*" * len(value) if is_password else value


def without_glyphs(text: str, field: Any) -> list[str]:
    """The visible characters that no font of the field's appearance has."""
    missing = [each for each in dict.fromkeys(text) if each.isprintable() and not each.isspace()]
    for index in range(raw.FPDFAnnot_GetObjectCount(field) if missing else 0):
        if font := raw.FPDFTextObj_GetFont(raw.FPDFAnnot_GetObject(field, index)):
            missing = [
                each for each in missing if not raw.FPDFFont_GetGlyphPath(font, ord(each), 1)
            ]
    return missing


def remark_on(missing: list[str]) -> str:
    """Names the first few."""
    distinct = list(dict.fromkeys(missing))
    named = " ".join(distinct[:_MOST_NAMED]) + (" ..." if len(distinct) > _MOST_NAMED else "")
    return (
        f"characters of a form field's value are left out, for want of a font ({named}): "
        "print it to a new PDF from the program that filled it in"
    )
