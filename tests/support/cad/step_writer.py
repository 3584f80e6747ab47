"""Writes STEP files from the standard (ISO 10303-21, -42, -43 and -46), with no help from OCCT."""

from dataclasses import dataclass

import numpy as np

from ..model_files import POINTS, QUADS

METRES = {"mm": 0.001, "cm": 0.01, "m": 1.0, "inch": 0.0254}


def real(value):
    return f"{value:.15E}"


def row(values):
    return f"({','.join(map(str, values))})"


def triple(values):
    return row(map(real, values))


@dataclass
class Product:
    definition: str
    shape: str
    representation: str
    origin: str
    unit: str


@dataclass
class Use:
    occurrence: str
    relationship: str


class Step:
    """Lengths are given in metres, and written in each product's unit."""

    def __init__(self, raw_names=False):
        self._lines, self._styled, self._contexts = [], [], {}
        self._raw_names = raw_names
        application = self.add("APPLICATION_CONTEXT('design')")
        self._mechanical = self.add(f"PRODUCT_CONTEXT('',{application},'mechanical')")
        self._design = self.add(
            f"PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')"
        )

    def add(self, entity):
        self._lines.append(f"#{len(self._lines) + 1}={entity};")
        return f"#{len(self._lines)}"

    def string(self, text):
        text = text.replace("\\", "\\\\").replace("'", "''")
        if not self._raw_names:
            text = "".join(it if it.isascii() else f"\\X2\\{ord(it):04X}\\X0\\" for it in text)
        return f"'{text}'"

    def context(self, unit):
        if unit not in self._contexts:
            prefix = {"cm": ".CENTI.", "m": "$"}.get(unit, ".MILLI.")
            length = self.add(f"(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT({prefix},.METRE.))")
            if unit == "inch":
                size = self.add(f"LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),{length})")
                powers = self.add("DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.)")
                length = self.add(
                    f"(CONVERSION_BASED_UNIT('INCH',{size})LENGTH_UNIT()NAMED_UNIT({powers}))"
                )
            angle = self.add("(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))")
            solid = self.add("(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT())")
            self._contexts[unit] = self.add(
                "(GEOMETRIC_REPRESENTATION_CONTEXT(3)"
                f"GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{angle},{solid}))"
                "REPRESENTATION_CONTEXT('',''))"
            )
        return self._contexts[unit]

    def point(self, place, unit):
        return self.add(f"CARTESIAN_POINT('',{triple(np.array(place) / METRES[unit])})")

    def direction(self, vector):
        return self.add(f"DIRECTION('',{triple(vector)})")

    def axes(self, origin, z, x, unit):
        parts = self.point(origin, unit), self.direction(z), self.direction(x)
        return self.add(f"AXIS2_PLACEMENT_3D('',{','.join(parts)})")

    def box(self, low, high, name="", unit="mm"):
        """Returns the solid, and its faces: -X, +X, -Y, +Y, -Z, +Z."""
        corners = np.where(POINTS > 0, high, low).astype(float)
        points = [self.point(corner, unit) for corner in corners]
        vertices = [self.add(f"VERTEX_POINT('',{point})") for point in points]
        edges, faces = {}, []
        for quad in QUADS:
            loop = []
            for a, b in zip(quad, np.roll(quad, -1), strict=True):
                if (b, a) not in edges:
                    way = self.add(f"VECTOR('',{self.direction((POINTS[b] - POINTS[a]) / 2)},1.)")
                    line = self.add(f"LINE('',{points[a]},{way})")
                    edges[a, b] = self.add(f"EDGE_CURVE('',{vertices[a]},{vertices[b]},{line},.T.)")
                edge = f"{edges[a, b]},.T." if (a, b) in edges else f"{edges[b, a]},.F."
                loop.append(self.add(f"ORIENTED_EDGE('',*,*,{edge})"))
            bound = self.add(f"EDGE_LOOP('',{row(loop)})")
            bound = self.add(f"FACE_OUTER_BOUND('',{bound},.T.)")
            along = (POINTS[quad[1]] - POINTS[quad[0]]) / 2
            axes = self.axes(corners[quad[0]], POINTS[quad].mean(axis=0), along, unit)
            plane = self.add(f"PLANE('',{axes})")
            faces.append(self.add(f"ADVANCED_FACE('',({bound}),{plane},.T.)"))
        shell = self.add(f"CLOSED_SHELL('',{row(faces)})")
        return self.add(f"MANIFOLD_SOLID_BREP({self.string(name)},{shell})"), faces

    def product(self, name, items=(), unit="mm", kind="ADVANCED_BREP_SHAPE_REPRESENTATION"):
        name = self.string(name)
        product = self.add(f"PRODUCT({name},{name},'',({self._mechanical}))")
        formation = self.add(f"PRODUCT_DEFINITION_FORMATION('','',{product})")
        definition = self.add(f"PRODUCT_DEFINITION('design','',{formation},{self._design})")
        origin = self.axes((0, 0, 0), (0, 0, 1), (1, 0, 0), unit)
        kind = kind if items else "SHAPE_REPRESENTATION"
        representation = self.add(f"{kind}('',{row([origin, *items])},{self.context(unit)})")
        shape = self.add(f"PRODUCT_DEFINITION_SHAPE('','',{definition})")
        self.add(f"SHAPE_DEFINITION_REPRESENTATION({shape},{representation})")
        return Product(definition, shape, representation, origin, unit)

    def part(self, name, size=(0.01, 0.02, 0.03), color=None, appearance="", unit="mm"):
        solid, _ = self.box((0, 0, 0), size, unit=unit)
        if color:
            self.paint(solid, color, appearance)
        return self.product(name, [solid], unit)

    def place(self, parent, child, offset=(0, 0, 0), turn=None, name=""):
        """`turn` is a 3 x 3 matrix, which may mirror and scale."""
        turn = np.eye(3) if turn is None else np.array(turn, float)
        if np.isclose(determinant := np.linalg.det(turn), 1):
            target = self.axes(offset, turn[:, 2], turn[:, 0], parent.unit)
            line = int(parent.representation[1:]) - 1
            self._lines[line] = self._lines[line].replace("('',(", f"('',({target},")
            move = self.add(f"ITEM_DEFINED_TRANSFORMATION('','',{child.origin},{target})")
        else:
            x, y, z = map(self.direction, turn.T)
            origin, scale = self.point(offset, parent.unit), real(abs(determinant) ** (1 / 3))
            move = self.add(
                f"CARTESIAN_TRANSFORMATION_OPERATOR_3D('','','',{x},{y},{origin},{scale},{z})"
            )
        occurrence = self.add(
            f"NEXT_ASSEMBLY_USAGE_OCCURRENCE('{len(self._lines)}',{self.string(name)},'',"
            f"{parent.definition},{child.definition},$)"
        )
        relationship = self.add(
            f"(REPRESENTATION_RELATIONSHIP('','',{child.representation},{parent.representation})"
            f"REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({move})"
            "SHAPE_REPRESENTATION_RELATIONSHIP())"
        )
        shape = self.add(f"PRODUCT_DEFINITION_SHAPE('','',{occurrence})")
        self.add(f"CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({relationship},{shape})")
        return Use(occurrence, relationship)

    def paint(self, item, color, appearance="", uses=(), transparency=0):
        """`color` is sRGB. With `uses`, it holds only where all of those lead."""
        colour = self.add(f"COLOUR_RGB({self.string(appearance)},{triple(color)[1:]}")
        fill = self.add(f"FILL_AREA_STYLE_COLOUR('',{colour})")
        fill = self.add(f"FILL_AREA_STYLE('',({fill}))")
        sides = [self.add(f"SURFACE_STYLE_FILL_AREA({fill})")]
        if transparency:
            clear = self.add(f"SURFACE_STYLE_TRANSPARENT({real(transparency)})")
            rendering = "SURFACE_STYLE_RENDERING_WITH_PROPERTIES"
            sides.append(self.add(f"{rendering}(.NORMAL_SHADING.,{colour},({clear}))"))
        side = self.add(f"SURFACE_SIDE_STYLE('',{row(sides)})")
        usage = self.add(f"SURFACE_STYLE_USAGE(.BOTH.,{side})")
        style = self.add(f"PRESENTATION_STYLE_ASSIGNMENT(({usage}))")
        entity = f"STYLED_ITEM('',({style}),{item})"
        if uses:
            none = self.add("PRESENTATION_STYLE_ASSIGNMENT((NULL_STYLE(.NULL.)))")
            self._styled.append(earlier := self.add(f"STYLED_ITEM('',({none}),{item})"))
            context = row(use.relationship for use in uses)
            entity = f"CONTEXT_DEPENDENT_OVER_RIDING_{entity[:-1]},{earlier},{context})"
        self._styled.append(self.add(entity))
        return self._styled[-1]

    def elsewhere(self, name, file):
        """A product whose shape is in another file."""
        product, file = self.product(name), self.string(file)
        kind = self.add("DOCUMENT_TYPE('geometry')")
        document = self.add(f"DOCUMENT_FILE({file},'','',{kind},'',$)")
        self.add(f"DOCUMENT_REPRESENTATION_TYPE('digital',{document})")
        role = self.add("IDENTIFICATION_ROLE('external document id and location',$)")
        source = self.add("EXTERNAL_SOURCE(IDENTIFIER(''))")
        self.add(f"APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT({file},{role},{source},({document}))")
        self.add(f"APPLIED_DOCUMENT_REFERENCE({document},'',({product.definition}))")
        return product

    def text(self):
        lines = self._lines.copy()
        if self._styled:
            lines.append(
                "#999999=MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION"
                f"('',{row(self._styled)},{next(iter(self._contexts.values()))});"
            )
        head = (
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n"
            "FILE_NAME('','2026-01-01T00:00:00',(''),(''),'','','');\n"
            "FILE_SCHEMA(('AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF'));\nENDSEC;\nDATA;"
        )
        return "\n".join([head, *lines, "ENDSEC;\nEND-ISO-10303-21;\n"])

    def write(self, path):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(self.text(), "utf-8")
        return path
