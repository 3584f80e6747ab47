"""Writes IGES files from the standard: a cube of 10 mm, as six surfaces."""

import numpy as np

from ..model_files import POINTS, QUADS

_GLOBAL = (
    b"1H,,1H;,4Hcube,4Hcube,4Hhand,4Hhand,32,38,6,308,15,4Hcube,1.,2,2HMM,1,",
    b"1.,15H20260101.000000,0.0001,100.,1H ,1H ,11,0,15H20260101.000000;",
)


def cube_lines(start=(b"A cube",), remark=b"", hidden_top=b""):
    """`hidden_top` blanks the top, and is its name."""
    entities = []
    for quad in QUADS:
        net = ",".join(map(str, np.ravel(5 + 5 * POINTS[quad[[0, 1, 3, 2]]]))).encode()
        head = b"128,1,1,1,1,0,0,1,0,0,0.,0.,1.,1.,0.,0.,1.,1.,1.,1.,1.,1.,"
        entities.append([128, 0, b"00000000", [head, net + b",", b"0.,1.,0.,1.;", remark]])
    if hidden_top:
        entities[-1][2], entities[-1][3][2] = b"01000000", b"0.,1.,0.,1.,0,1,13;"
        entities.append([406, 15, b"00010000", [b"406,1,%dH%b;" % (len(hidden_top), hidden_top)]])
    directory, parameters = [], []
    for kind, form, status, lines in entities:
        lines = list(filter(None, lines))
        number = len(directory) + 1
        directory.append(b"%8d" * 8 % (kind, len(parameters) + 1, 0, 0, 0, 0, 0, 0) + status)
        directory.append(b"%8d" * 5 % (kind, 0, 0, len(lines), form))
        parameters += [b"%-64b%8d" % (line, number) for line in lines]
    sections = {b"S": start, b"G": _GLOBAL, b"D": directory, b"P": parameters}
    sections[b"T"] = [b"".join(b"%b%7d" % (key, len(it)) for key, it in sections.items())]
    return [
        b"%-72b%b%7d" % (line, letter, number)
        for letter, lines in sections.items()
        for number, line in enumerate(lines, 1)
    ]
