"""Assemblies that are written from the standard, so what each must give is known beforehand."""

import gzip
import itertools
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.cad.reading import read
from support.cad.step_writer import METRES, Step

pytestmark = pytest.mark.once

WORDS = {
    "escapes": ("Gehäuse", "Вал", "齿轮", "it's #1; (a\\b)", "/* no remark */"),
    "utf-8": ("Gehäuse", "Вал", "齿轮", "Ø8 × 20"),  # noqa: RUF001
    "utf-8-sig": ("Крышка", "Écrou"),
    "utf-16": ("ねじ", "Öse"),
    "cp1252": ("Gehäuse", "Pièce", "Tornillo pequeño"),
    "cp1251": ("Корпус", "Шайба", "Втулка"),
    "gbk": ("齿轮", "轴承座", "上盖"),
    "cp932": ("ボルト", "ソケット", "表カバー"),  # two of which hold a backslash's byte
}


def linear(srgb):
    return tuple(it / 12.92 if it <= 0.04045 else ((it + 0.055) / 1.055) ** 2.4 for it in srgb)


def random_turn(random):
    turn, _ = np.linalg.qr(random.normal(size=(3, 3)))
    is_mirror = random.random() < 0.3
    return turn * np.sign(np.linalg.det(turn)) * (-1 if is_mirror else 1)


class Case:
    """Boxes in nested assemblies. `expected` has each use's corners and colour, by its path."""

    def __init__(self, random, encoding, depth, units):
        self.step, self.random, self.units = Step(encoding != "escapes"), random, units
        self._words, self._count = WORDS[encoding], itertools.count()
        # Far enough apart that OCCT does not merge them.
        self._colors = iter(random.permutation(list(itertools.product((0.2, 0.5, 0.9), repeat=3))))
        pool = [self._part() for _ in range(random.integers(1, 4))]
        for _ in range(depth):
            pool.append(self._assembly([pool[-1], *random.choice(pool, random.integers(1, 3))]))
        used = {leaf["product"].definition for leaf in pool[-1]["leaves"]}
        roots = [it for it in pool[:-1] if "size" in it and it["product"].definition not in used]
        leaves = [(it["name"], leaf) for it in (*roots, pool[-1]) for leaf in it["leaves"]]
        if depth:
            leaf = random.choice(pool[-1]["leaves"])
            leaf["color"] = next(self._colors)
            self.step.paint(leaf["product"].representation, leaf["color"], uses=leaf["uses"])
        self.expected = {(root, *leaf["path"]): leaf for root, leaf in leaves}

    def _name(self):
        return f"{self.random.choice(self._words)} {next(self._count)}"

    def _part(self):
        name, size, color = self._name(), self.random.uniform(0.005, 0.05, 3), next(self._colors)
        product = self.step.part(name, size, tuple(color), unit=self.random.choice(self.units))
        corners = np.array(list(itertools.product(*((0, it) for it in size))))
        leaf = {"product": product, "path": (), "uses": (), "corners": corners, "color": color}
        return {"name": name, "product": product, "size": size, "leaves": [leaf]}

    def _assembly(self, children):
        name, leaves = self._name(), []
        product = self.step.product(name, unit=self.random.choice(self.units))
        for child in children:
            offset, turn = self.random.uniform(-1, 1, 3), random_turn(self.random)
            use_name = self._name()
            use = self.step.place(product, child["product"], offset, turn, use_name)
            for leaf in child["leaves"]:
                way = {"path": (use_name, *leaf["path"]), "uses": (use, *leaf["uses"])}
                leaves.append(leaf | way | {"corners": leaf["corners"] @ turn.T + offset})
        return {"name": name, "product": product, "leaves": leaves}


@given(
    seed=st.integers(0, 2**32),
    encoding=st.sampled_from(list(WORDS)),
    depth=st.integers(1, 3),
    units=st.lists(st.sampled_from(list(METRES)), min_size=1, max_size=2),
    line_end=st.sampled_from(["\n", "\r\n", "\r", "", "/* #1=A('; */\n"]),
    is_wrapped=st.booleans(),
    is_packed=st.booleans(),
    is_apart=st.booleans(),
)
def test_any_assembly_gives_its_names_places_and_colours(
    tmp_path_factory, seed, encoding, depth, units, line_end, is_wrapped, is_packed, is_apart
):
    case = Case(np.random.default_rng(seed), encoding, depth, units)
    head, data, rest = case.step.text().partition("DATA;")
    body, end, tail = rest.partition("ENDSEC;")
    body = body.replace("\n", line_end)
    if is_wrapped:
        body = re.sub("(.{72})", "\\1\n", body)
    content = (head + data + body + end + tail).encode(encoding.replace("escapes", "ascii"))
    path = tmp_path_factory.mktemp("step") / "case.step"
    path.write_bytes(gzip.compress(content) if is_packed else content)

    shown, warnings = read(path, separate_bodies=is_apart, names_colors=is_apart)
    assert not warnings
    assert sorted(it.path for it in shown) == sorted(case.expected)
    for it in shown:
        leaf = case.expected[it.path]
        gaps = np.linalg.norm(it.corners.reshape(-1, 1, 3) - 1000 * leaf["corners"], axis=2)
        assert max(gaps.min(axis=0).max(), gaps.min(axis=1).max()) < 1e-4
        assert it.colors == pytest.approx(np.tile((*linear(leaf["color"]), 1), (12, 1)), abs=1e-5)
    products = {leaf["product"].definition for leaf in case.expected.values()}
    assert len({it.part for it in shown}) == len(products)
