from .mask import Mask as Mask
from .ordered import bayer as bayer
from .ready import find as find
from .ready import shipped as shipped
