"""Small multiples, and what a saved plot shows."""

import xml.etree.ElementTree as ElementTree
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPointF
from PySide6.QtGui import QImage

from carpdesk.analyses import catalogue
from carpdesk.cli import main
from carpdesk.plots.pictures import picture
from carpdesk.plots.saved import PlotOptions, named, uncropped, with_options
from carpdesk.plots.view import FigureView
from carpdesk.reports.figures import (
    BIOMASS_AXIS,
    YEAR_AXIS,
    Axis,
    Band,
    Figure,
    HeatMap,
    Line,
    Points,
    gathered,
)


def texts(svg):
    found = ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")
    return [element.text.strip() for element in found]


def yearly(at, top=1.0, x=YEAR_AXIS):
    layers = [Points([2020, 2021], [0, top], "Estimate")]
    return Figure(f"f{at}", f"Plot {at}", x, BIOMASS_AXIS, layers, group="Lakes", panel=f"Lake {at}")


def shown(qtbot, figure):
    view = FigureView()
    qtbot.addWidget(view)
    view.resize(700, 400)
    view.show()
    view.show_figure(figure, "metric")
    view.grab()
    return view


def test_a_group_takes_its_first_members_place_in_even_sheets():
    lone = replace(yearly(99), group="")
    found = gathered([yearly(0), lone, *map(yearly, range(1, 13))])
    assert [(f.name, f.title, len(f.panels)) for f in found] == [
        ("f0", "Lakes (1 of 2)", 6),
        ("f6", "Lakes (2 of 2)", 7),
        ("f99", "Plot 99", 0),
    ]
    assert gathered([yearly(0)])[0].title == "Plot 0"


def test_small_multiples_have_one_legend_and_one_label_for_a_shared_axis(qapp):
    (figure,) = gathered([yearly(at) for at in range(5)])
    words = texts(picture(figure, "us", ".svg"))
    assert [words.count(text) for text in ("Lakes", "Estimate", "Year", "Biomass (lb/acre)", "Lake 4")] == [
        1
    ] * 5


def test_panels_share_a_range_only_where_they_compare_and_each_is_read(qtbot):
    (figure,) = gathered([yearly(0, 10), yearly(1, 100), yearly(2, 1000, Axis("Length"))])
    view = shown(qtbot, figure)
    panels = view._panels.panels
    assert [panel.vb.viewRange()[1][1] for panel in panels] == pytest.approx([104, 104, 1040])
    pixel = view.mapFromScene(panels[1].vb.mapViewToScene(QPointF(2021, 100)))
    assert view.reading_at(pixel) == ["Year: 2021", "Estimate: 100 kg/ha"]
    view.show_figure(yearly(0, 10), "metric")
    assert len(view._panels.childItems()) == 1


def colour_at(view, x, y):
    colour = view.grab().toImage().pixelColor(view.mapFromScene(view._plot.vb.mapViewToScene(QPointF(x, y))))
    return colour.name()


def test_success_is_one_colour_whichever_end_is_good(qtbot):
    def best(success, x):
        layer = HeatMap([0, 1], [0], [[1], [9]], Axis("Value"), success=success)
        return colour_at(shown(qtbot, Figure("f", "", Axis("x"), Axis("y"), [layer])), x, 0)

    # The top of viridis.
    assert best("low", 0) == best("high", 1) == "#fde725"
    assert "#fde725" not in (best(None, 0), best(None, 1))


def banded(top):
    layers = [
        Band([2020, 2021], [5, 5], [10, top], colour="muted"),
        Line([2020, 2021], [8, 9], "Unfished", "muted"),
    ]
    return Figure("f", "Biomass", YEAR_AXIS, replace(BIOMASS_AXIS, limits=(0, 100)), layers)


@pytest.mark.parametrize(("top", "log"), [(90, False), (300, False), (9000, True)])
def test_a_saved_band_is_whole_and_in_the_legend(qtbot, top, log):
    figure = uncropped(banded(top))
    high = shown(qtbot, figure)._plot.vb.viewRange()[1][1]
    assert (figure.y.log, (10**high if log else high) >= top) == (log, True)
    assert "Unfished: range" in texts(picture(figure, "us", ".svg"))


def test_a_few_months_still_get_two_years_on_their_axis(qapp):
    figure = Figure("f", "", YEAR_AXIS, BIOMASS_AXIS, [Line([2027.2, 2027.8], [1, 2])])
    assert {"2027", "2028"} <= set(texts(picture(figure, "us", ".svg")))


def test_a_long_legend_and_axis_label_stay_inside_a_small_picture(qapp):
    label = "the share of the catch that carried a mark from this year " * 2
    figure = Figure("f", "", YEAR_AXIS, Axis(label[:50]), [Line([0, 1], [1, 2], label)])
    image = QImage.fromData(picture(figure, "us", size=(380, 260))).convertToFormat(
        QImage.Format.Format_RGB32
    )
    ink = np.array(image.constBits()).reshape(image.height(), image.width(), 4)[..., :3].min(axis=2) < 200
    assert ink.any() and not (ink[:2].any() or ink[-2:].any() or ink[:, :2].any() or ink[:, -2:].any())


def test_a_title_gains_only_the_names_that_it_lacks():
    assert named(banded(1), ("Blue", None, "common carp")).title == "Biomass: Blue, common carp"
    titled = replace(banded(1), title="PSD: Common carp")
    assert named(titled, ("Blue", "common carp")).title == "PSD: Common carp, Blue"


def test_ranges_are_typed_in_the_units_shown_and_may_crop():
    figure = with_options(banded(300), PlotOptions(x=(2019, None), y=(None, 100)), "us")
    # 100 lb/acre is 112.085 kg/ha.
    assert (figure.x.limits, figure.y.limits) == ((2019, None), (0, pytest.approx(112.085, abs=1e-3)))


QUOTA = ["run", "quota", "clear-lake", "--set", "basis=estimate", "--set", "runs=200"]


def test_the_command_line_names_and_shapes_a_plot(qapp, tmp_path):
    svg, png = tmp_path / "p.svg", tmp_path / "p.png"
    assert main([*QUOTA, "--plot", str(svg)]) == 0
    assert "Clear Lake, common carp" in " ".join(texts(svg.read_bytes()))
    shaped = [
        "--plot-title",
        "Mine",
        "--plot-x",
        "2010:2020",
        "--plot-y",
        ":900",
        "--plot-size",
        "12.7x7.62cm",
    ]
    assert main([*QUOTA, "--plot", str(svg), "--plot", str(png), *shaped]) == 0
    assert {"Mine", "2020", "800"} <= set(texts(svg.read_bytes()))
    # Five inches by three, at 192 dots to the inch.
    image = QImage(str(png))
    assert (image.width(), image.height(), round(image.dotsPerMeterX() * 0.0254)) == (960, 576, 192)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--plot-y", "9:1"], "Put the lower first"),
        (["--plot-y", "400"], "colon"),
        (["--plot-x", "1,5:2"], "point for decimals"),
        (["--plot-size", "6x4"], "6.5x4in"),
        (["--plot-size", "600x400in"], "from 2 to 30 inches"),
    ],
)
def test_a_bad_shape_is_refused_and_nothing_is_written(tmp_path, capsys, flags, message):
    assert main([*QUOTA, "--plot", str(tmp_path / "p.png"), *flags]) == 2
    assert message in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_the_map_of_strategies_says_that_a_low_biomass_is_success(clear_lake):
    (layer,) = catalogue.run("grid", clear_lake, {"r": 0.268, "b0": 142}).figure("map").layers
    assert layer.success == "low"
