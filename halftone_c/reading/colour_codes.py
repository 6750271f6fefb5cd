"""The numbers of ITU-T H.273, by which HEIC and AVIF name a colour space in an nclx box."""

from halftone_c.reading.page import Encoding

_CHROMATICITIES = {
    9: (0.3127, 0.329, 0.708, 0.292, 0.17, 0.797, 0.131, 0.046),  # BT.2020
    11: (0.314, 0.351, 0.68, 0.32, 0.265, 0.69, 0.15, 0.06),  # DCI-P3
    12: (0.3127, 0.329, 0.68, 0.32, 0.265, 0.69, 0.15, 0.06),  # Display P3
}
_GAMMAS = {5: 1 / 2.8, 8: 1.0}  # BT.470's systems B and G; linear light
_HIGH_DYNAMIC_RANGE = (16, 18)  # PQ and HLG
UNSPECIFIED = 2


def encoding_of(primaries: int, transfer: int) -> Encoding:
    """Any code that is not listed here is taken for sRGB's, as viewers take the usual ones."""
    if transfer in _HIGH_DYNAMIC_RANGE:
        raise ValueError("it has a high dynamic range: export it as an ordinary picture")
    return Encoding(_GAMMAS.get(transfer), _CHROMATICITIES.get(primaries))
