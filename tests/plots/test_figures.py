import xml.etree.ElementTree as ElementTree

import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QImage

from carpdesk.plots.pictures import picture
from carpdesk.plots.view import FigureView
from carpdesk.project.units import DENSITY
from carpdesk.reports.figures import Axis, Band, Bars, Boxes, Figure, HeatMap, Line, Points, Rule

X, Y = Axis("Year", whole=True), Axis("Biomass <b>", DENSITY, zero=True)
LAYERS = [
    Line([0, 1, 2], [1, 9, 3], "Line"),
    Points([0, 1, 2], [1, np.nan, 3], "Points", "main", [0, 0, 1], [2, 2, np.inf]),
    Band([0, 1, 2], [0, 1, 1], [3, 9, 4], "Band", opacity=1),
    Bars([0, 1], [2, 9], "Bars"),
    Boxes([1], [[1, 2, 3, 6, 9]], "Boxes"),
    Rule(5, "Rule", "main"),
]


def blue_pixels(figure):
    """In the plot itself, above the legend."""
    image = QImage.fromData(picture(figure, "us")).convertToFormat(QImage.Format.Format_RGBA8888)
    pixels = np.array(image.constBits(), dtype=int).reshape(image.height(), image.width(), 4)[:-90]
    return int((pixels[..., 2] > pixels[..., 0] + 60).sum())


@pytest.mark.parametrize("log", [False, True])
@pytest.mark.parametrize("layer", LAYERS, ids=lambda layer: layer.label)
def test_every_layer_leaves_ink(qapp, layer, log):
    assert blue_pixels(Figure("f", "Title", X, Axis("Biomass", DENSITY, log=log), [layer])) > 200


def test_empty_and_exploding_data_still_give_a_picture(qapp):
    assert blue_pixels(Figure("f", "Title", X, Y, [Line([], []), Points([np.nan], [np.nan])])) == 0
    assert blue_pixels(Figure("f", "Title", X, Y, [Line([0, 1, 2], [0, 1e300, np.inf])])) > 200


def test_svg_keeps_text_as_text_in_the_readers_units(qapp):
    svg = ElementTree.fromstring(picture(Figure("f", "A & <i>B</i>", X, Y, LAYERS), "us", ".svg"))
    texts = {element.text.strip() for element in svg.iter("{http://www.w3.org/2000/svg}text")}
    assert {"A & <i>B</i>", "Biomass <b> (lb/acre)", "Boxes"} <= texts


def shown(qtbot, figure):
    view = FigureView()
    qtbot.addWidget(view)
    view.resize(600, 400)
    view.show()
    view.show_figure(figure, "us")
    view.grab()
    return view, lambda x, y: view.mapFromScene(view._plot.vb.mapViewToScene(QPointF(x, y)))


def test_hovering_reads_a_point_in_the_readers_units(qtbot):
    view, pixel = shown(qtbot, Figure("f", "", X, Y, [Points([2007, 2008], [100, 50], "Estimate")]))
    assert view.reading_at(pixel(2007, 89)) == ["Year: 2007", "Estimate: 89.22 lb/acre"]


def test_a_heat_map_is_read_and_picked_by_mouse_and_keys(qtbot):
    heat = HeatMap([0, 1, 2], [10, 20], [[1, 2], [3, 4], [5, 6]], Axis("Mean"), selected=(1, 10))
    view, pixel = shown(qtbot, Figure("f", "", Axis("Spring"), Axis("Fall"), [heat]))
    picks = []
    view.picked.connect(lambda x, y: picks.append((x, y)))
    assert view.reading_at(pixel(2.2, 12)) == ["Spring: 2", "Fall: 10", "Mean: 5"]
    qtbot.keyClick(view, Qt.Key.Key_Up)
    qtbot.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=pixel(0.1, 19))
    qtbot.keyClick(view, Qt.Key.Key_Down)
    assert picks == [(1, 20), (0, 20), (0, 10)]


def test_many_long_names_wrap_and_lose_no_letter(qapp):
    names = [f"Five Island Lake\nbigmouth buffalo {at}" for at in range(10)]
    figure = Figure("f", "Title", Axis("Lake", categories=names), Y, [Bars(range(10), range(10), "Bars")])
    svg = ElementTree.fromstring(picture(figure, "us", ".svg"))
    words = " ".join(element.text for element in svg.iter("{http://www.w3.org/2000/svg}text")).split()
    assert [words.count(word) for word in ("Five", "Island", "bigmouth", "buffalo")] == [10] * 4
