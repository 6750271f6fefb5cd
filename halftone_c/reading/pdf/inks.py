"""Redefines a document's inks with pikepdf, so that PDFium draws black ink as black."""

import io
import threading
import warnings
import zlib
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

import pikepdf
from pikepdf import Array, Dictionary, Name, Stream

from halftone_c.reading.pdf import buttons, ink_operators, ink_profile
from halftone_c.reading.pdf.prepared import Prepared

DAMAGE = (
    *(pikepdf.PdfError, pikepdf.PasswordError),
    *(AttributeError, LookupError, RuntimeError, TypeError, ValueError),  # a value of a wrong type
)
_BLACK_SPOTS = (["/black"], ["/all"])  # All is the colour of registration marks
_BLACK_TO_GRAY = bytes(
    round(255 * (1 - ink_operators.deepened(percent / 100))) for percent in range(101)
)
_MAX_USER_UNIT = 75_000  # Acrobat's limit
_warnings_lock = threading.Lock()


def correct(data: bytes) -> Prepared:
    """The document with its inks redefined, and what was learned of it on the way."""
    with pikepdf.open(io.BytesIO(data), inherit_page_attributes=True) as document:
        editor = _Editor(document)
        editor.edit_field(document.Root.get("/AcroForm"))
        units: dict[int, float] = {}
        for index, page in enumerate(document.pages):
            editor.edit_page(page.obj)
            unit: Any = page.obj.get("/UserUnit")
            if isinstance(unit, int | Decimal) and 0 < unit <= _MAX_USER_UNIT:
                units[index] = float(unit)
        if editor.has_edited:
            editor.declare_space()
            data = _saved(document)
    return Prepared(data, units, editor.has_coloured_inks, editor.has_black_tints, editor.remarks)


def _saved(document: pikepdf.Pdf) -> bytes:
    file = io.BytesIO()
    with _warnings_lock, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # they tell how other programs may show this copy
        document.save(
            file,
            compress_streams=False,
            stream_decode_level=pikepdf.StreamDecodeLevel.none,
            fix_metadata_version=False,
        )
    return file.getvalue()


def _entries(dictionary: Any, key: str) -> list[tuple[str, Any]]:
    """The items of the dictionary under a key, if there is one."""
    found = dictionary.get(key)
    return list(found.items()) if isinstance(found, Dictionary) else []


def _members(value: Any) -> list[Any]:
    return [value[index] for index in range(len(value))] if isinstance(value, Array) else [value]


def _is_cmyk(space: Any) -> bool:
    family, *parts = _members(space) or [None]
    return bool(family == Name.DeviceCMYK or (family == Name.ICCBased and parts[0].get("/N") == 4))


def _embedded_profile(cmyk: Any) -> bytes | None:
    family, *parts = _members(cmyk)
    return bytes(parts[0].read_bytes()) if family == Name.ICCBased else None


def _appearances(annotation: Any) -> Iterator[Any]:
    """Its normal appearance, or that of each of its states."""
    looks = annotation.get("/AP")
    if isinstance(looks, Dictionary):
        yield looks.get("/N")
        yield from (look for _, look in _entries(looks, "/N"))


class _Editor:
    """Visits everything that a page draws, once."""

    def __init__(self, document: pikepdf.Pdf) -> None:
        self.has_edited = self.has_coloured_inks = self.has_black_tints = False
        self.remarks: list[str] = []
        self._document = document
        self._visited: set[tuple[int, int]] = set()
        self._resources: list[Any] = []
        self._uses_space_name = False
        self._spaces: dict[bytes | None, Any] = {}

    def edit_page(self, page: Any) -> None:
        if not isinstance(page.get("/Resources"), Dictionary):
            page.Resources = Dictionary()
        self._edit_resources(page.Resources)
        # An operator may be in another stream than its operands.
        streams = [each for each in _members(page.get("/Contents")) if isinstance(each, Stream)]
        if content := self._rewritten(streams):
            page.Contents = self._document.make_stream(content, Filter=Name.FlateDecode)
        for annotation in _members(page.get("/Annots")):
            if isinstance(annotation, Dictionary):
                self.edit_field(annotation)
                self._edit_button(annotation)
                for look in _appearances(annotation):
                    self._edit_drawing(look)
                    # PDFium hides a form XObject with its layer, but not an annotation.
                    if "/OC" in annotation and isinstance(look, Stream):
                        look.OC, self.has_edited = annotation.OC, True

    def edit_field(self, field: Any) -> None:
        """The colours from which PDFium makes an appearance."""
        if not self._is_new(field):
            return
        if isinstance(style := field.get("/DA"), pikepdf.String):
            rewritten = ink_operators.rewrite_field_style(bytes(style))
            if rewritten != bytes(style):
                field.DA, self.has_edited = pikepdf.String(rewritten), True
                self.has_black_tints |= ink_operators.rewrite(bytes(style)).has_black_tint
        for key, colour in _entries(field, "/MK"):
            if key in ("/BC", "/BG") and len(_members(colour)) == 4:
                gray = ink_operators.as_gray([float(amount) for amount in colour])
                if gray is not None:
                    field.MK[key], self.has_edited = [gray], True
                    self.has_black_tints |= 0 < gray < 1
        self.edit_field(field.get("/Parent"))

    def declare_space(self) -> None:
        """Adds the colour space that the rewritten operators name to all resources."""
        for resources in self._resources if self._uses_space_name else ():
            if not isinstance(resources.get("/ColorSpace"), Dictionary):
                resources.ColorSpace = Dictionary()
            resources.ColorSpace[ink_operators.SPACE_NAME] = self._solid_black_space(
                Name.DeviceCMYK
            )

    def _edit_button(self, widget: Any) -> None:
        try:
            if (state := buttons.missing_state(widget)) is not None:
                widget.AS, self.has_edited = state, True
        except LookupError:
            self.remarks = [buttons.UNKNOWN_CHOICE_REMARK]

    def _is_new(self, item: Any) -> bool:
        if not isinstance(item, Dictionary | Stream) or item.objgen in self._visited:
            return False
        if item.is_indirect:
            self._visited.add(item.objgen)
        return True

    def _edit_resources(self, resources: Any) -> None:
        if not self._is_new(resources):
            return
        self._resources.append(resources)
        for name, _ in _entries(resources, "/ColorSpace"):
            self._edit_space(resources.ColorSpace, name, only_declares=True)
        for _, shading in _entries(resources, "/Shading"):
            self._edit_picture(shading)
        for _, pattern in _entries(resources, "/Pattern"):
            if isinstance(pattern, Dictionary):
                self._edit_picture(pattern.get("/Shading"))
            self._edit_drawing(pattern)
        for name, item in _entries(resources, "/XObject"):
            if not isinstance(item, Stream) or item.get("/Subtype") != Name.Image:
                self._edit_drawing(item)
            elif _is_cmyk(item.get("/ColorSpace")):
                resources.XObject[name] = self._with_deep_shadows(item)
            else:
                self._edit_picture(item)
        for _, state in _entries(resources, "/ExtGState"):
            if isinstance(state, Dictionary):
                self._edit_soft_mask(state.get("/SMask"))
        for _, font in _entries(resources, "/Font"):
            if self._is_new(font):  # the glyphs of a Type 3 font are drawings
                self._edit_resources(font.get("/Resources"))
                for _, glyph in _entries(font, "/CharProcs"):
                    self._edit_drawing(glyph)

    def _edit_soft_mask(self, mask: Any) -> None:
        if not isinstance(mask, Dictionary) or not isinstance(mask.get("/G"), Stream):
            return
        self._edit_drawing(mask.G)
        group = mask.G.get("/Group")
        if "/BC" in mask and isinstance(group, Dictionary):  # the backdrop is in the group's space
            self._edit_space(group, "/CS", only_declares=True)

    def _edit_drawing(self, stream: Any) -> None:
        if isinstance(stream, Stream) and self._is_new(stream):
            self._edit_resources(stream.get("/Resources"))
            if content := self._rewritten([stream]):
                stream.write(content, filter=Name.FlateDecode)

    def _edit_picture(self, picture: Any) -> None:
        """An image or a shading."""
        if self._is_new(picture):
            self._edit_space(picture, "/ColorSpace")

    def _with_deep_shadows(self, picture: Any) -> Any:
        """A form XObject that draws a CMYK picture through a transfer function."""
        curve = ink_profile.shadow_curve(_embedded_profile(picture.ColorSpace))
        state = {"/TR": self._function(curve)}
        form = self._document.make_stream(
            b"/Curve gs /Picture Do",
            Subtype=Name.Form,
            BBox=[-1, -1, 2, 2],  # clear of the unit square, so that it clips nothing
            Resources={"/ExtGState": {"/Curve": state}, "/XObject": {"/Picture": picture}},
        )
        self._visited.add(form.objgen)
        self.has_edited = self.has_coloured_inks = True
        return form

    def _rewritten(self, streams: list[Any]) -> bytes | None:
        """Their content, compressed again, or None if it needs no change."""
        level = pikepdf.StreamDecodeLevel.specialized
        content = b"\n".join(stream.read_bytes(level) for stream in streams)
        if not ink_operators.MAY_SET_INKS.search(content):
            return None
        rewritten, has_colour, has_tint = ink_operators.rewrite(content)
        self.has_black_tints |= has_tint
        self.has_coloured_inks |= has_colour
        if rewritten == content:
            return None
        self.has_edited = self._uses_space_name = True
        return zlib.compress(rewritten, 1)

    def _edit_space(self, owner: Any, key: str, only_declares: bool = False) -> None:
        """Where CMYK is only declared, the operators that use it tell whether there is colour."""
        space = owner.get(key)
        replacement, has_colour = self._replacement(space)
        self.has_coloured_inks |= has_colour and not (only_declares and _is_cmyk(space))
        if replacement is not None:
            owner[key], self.has_edited = replacement, True

    def _replacement(self, space: Any) -> tuple[Any, bool]:
        """A colour space's replacement or None, and whether it has inks other than black."""
        if _is_cmyk(space):
            return self._solid_black_space(space), True
        family, *parts = _members(space) or [None]
        if family in (Name.Indexed, Name.Pattern) and parts:
            base, has_colour = self._replacement(parts[0])
            return (None if base is None else Array([family, base, *parts[1:]])), has_colour
        if family in (Name.Separation, Name.DeviceN):
            names, alternate, *rest = parts
            if [str(name).lower() for name in _members(names)] in _BLACK_SPOTS:
                self.has_black_tints = True  # it may have: its amounts are not looked at
                return Array(
                    [family, names, Name.DeviceGray, self._function(_BLACK_TO_GRAY)]
                ), False
            alternate, _ = self._replacement(alternate)
            return (None if alternate is None else Array([family, names, alternate, *rest])), True
        return None, False

    def _solid_black_space(self, cmyk: Any) -> Any:
        embedded = _embedded_profile(cmyk)
        if embedded not in self._spaces:
            profile = self._document.make_stream(ink_profile.with_solid_black(embedded), N=4)
            self._spaces[embedded] = self._document.make_indirect(Array([Name.ICCBased, profile]))
        return self._spaces[embedded]

    def _function(self, samples: bytes) -> Any:
        """PDF's sampled function, from and to the range of 0 to 1."""
        return self._document.make_stream(
            samples,
            FunctionType=0,
            Domain=[0, 1],
            Range=[0, 1],
            Size=[len(samples)],
            BitsPerSample=8,
        )
