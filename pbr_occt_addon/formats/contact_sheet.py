"""One picture of a whole bake: each specular level, the diffuse light, and the LUT."""

from collections.abc import Sequence

import numpy as np

from ..common import Array
from ..ibl import Harmonics
from ..ibl.equirect import directions, resize_steps
from ..progress import Steps, in_turn

_ROWS, _COLUMNS, _GAP, _CAPTION = 192, 384, 8, 22
_GREY = 32
# Letters of 3 x 5 dots. Each octal digit is a row.
_LETTERS = "0123456789. DEFGHILNORSTU"
_SHAPES = (
    "75557 26227 71747 71717 55711 74717 74757 71111 75757 75717 00002 00000 65556 "
    "74647 74644 74557 55755 72227 44447 75555 25552 65655 34216 72222 55557"
)
_FONT = dict(zip(_LETTERS, _SHAPES.split(), strict=True))


def contact_sheet(levels: Sequence[Array], harmonics: Harmonics, lut: Array) -> Steps[Array]:
    """uint8 (height, width, 3). Radiance 1 is shown at half of white, and nothing is clipped."""
    small = yield from in_turn([resize_steps(level, _ROWS) for level in levels])
    diffuse = harmonics.irradiance(directions(_ROWS).reshape(-1, 3)) / np.pi
    cells = [
        _cell(f"ROUGHNESS {index / (len(levels) - 1):.2f}", _toned(level))
        for index, level in enumerate(small)
    ]
    cells.append(_cell("DIFFUSE", _toned(diffuse.reshape(_ROWS, _COLUMNS, 3))))
    nearest = np.arange(_ROWS) * len(lut) // _ROWS
    cells.append(_cell("LUT", lut_picture(lut)[nearest][:, nearest]))
    across = 2 if len(cells) <= 8 else 3
    cells += [np.full_like(cells[0], _GREY)] * (-len(cells) % across)
    sheet = np.vstack([np.hstack(cells[i : i + across]) for i in range(0, len(cells), across)])
    return np.pad(sheet, ((0, _GAP), (0, _GAP), (0, 0)), constant_values=_GREY)


def lut_picture(lut: Array) -> Array:
    """uint8: the scale in red and the bias in green, with no gamma."""
    return np.rint(255 * np.pad(lut, ((0, 0), (0, 0), (0, 1)))).astype(np.uint8)


def _toned(radiance: Array) -> Array:
    return np.rint(255 * (radiance / (1 + radiance)) ** (1 / 2.2)).astype(np.uint8)


def _cell(caption: str, picture: Array) -> Array:
    cell = np.full((_CAPTION + _ROWS, _GAP + _COLUMNS, 3), _GREY, np.uint8)
    cell[_CAPTION:, _GAP : _GAP + picture.shape[1]] = picture
    rows = np.array([list(_FONT[letter]) for letter in caption], int).T
    dots = (2 * rows[..., None] >> np.arange(3, -1, -1) & 1).reshape(5, -1)
    ink = dots.repeat(2, axis=0).repeat(2, axis=1)
    cell[_GAP : _GAP + len(ink), _GAP : _GAP + ink.shape[1]][ink == 1] = 230
    return cell
