"""A curve is read from an SVG just where Chromium paints it."""

import base64
import io
import os

import numpy as np
import pytest
from PIL import Image
from scipy.spatial import KDTree

from tests.browsing import NoChromium, chromium

PIXELS = {None: 1, "mm": 96 / 25.4, "cm": 96 / 2.54, "in": 96}
PAGE = 'width="80mm" height="60mm" viewBox="0 0 80 60"'
PEN = 'fill="none" stroke="black" vector-effect="non-scaling-stroke"'
HOOK = f'<path {PEN} d="M10 10H40Q50 10 50 20L45 30" MORE/>'


def hook(more=""):
    return HOOK.replace("MORE", more)


def nested(viewport, content=HOOK):
    return f'<svg {viewport} overflow="visible">{content.replace("MORE", "")}</svg>'


def symbol(own, use):
    return f'<symbol id="s" overflow="visible" {own}>{hook()}</symbol><use href="#s" {use}/>'


PAGES = [
    'width="80mm" height="6cm" viewBox="0 0 80 60"',
    'width="3in" height="200px" viewBox="0 0 80 60"',
    'width="300" height="50mm" viewBox="0 0 80 60"',
    'width="200pt" height="12pc" viewBox="0,0,80,60"',
    'width="320Q" height="2.4e2Q" viewBox="-5 -5 80 60"',
    'width="20em" height="15em" viewBox="0 0 80 60"',
    'width="80mm" viewBox="0 0 80 60"',
    'height="60mm" viewBox="0 0 80 60"',
    'width="30mm" height="20mm"',
    'style="width:80mm;height:60mm" viewBox="0 0 80 60"',
    'width="10" height="10" style="width: 8cm; height: 6cm" viewBox="0 0 80 60"',
    'width="90mm" height="40mm" viewBox="0 0 80 60"',
    'width="90mm" height="40mm" viewBox="0 0 80 60" preserveAspectRatio="none"',
    'width="90mm" height="40mm" viewBox="0 0 80 60" preserveAspectRatio="xMaxYMin"',
    'width="50mm" height="70mm" viewBox="0 0 80 60" preserveAspectRatio="xMinYMax meet"',
    'width="90mm" height="50mm" viewBox="0 0 80 60" preserveAspectRatio="xMidYMid slice"',
    f'{PAGE} transform="scale(1,-1)"',
]
BODIES = [
    nested('x="10" y="15"'),
    nested('x="10%" y="5mm" width="50%" height="20" viewBox="0 0 60 60"'),
    nested('width="40" height="50" viewBox="5 5 60 30" preserveAspectRatio="none"', nested('x="10%"')),
    nested('x="5" transform="rotate(10)"'),
    nested('width="40" height="20"', f'<ellipse {PEN} cx="90%" cy="100%" rx="50%" ry="25%"/>'),
    symbol('viewBox="0 0 100 100"', 'x="5" y="8" width="70" height="50"'),
    symbol('viewBox="0 0 100 50"', ""),
    symbol('viewBox="0 0 60 60" width="30" height="30" x="7" y="9"', 'transform="skewX(20)"'),
    symbol("", 'x="9" y="3" transform="scale(1.2)"'),
    "<defs>"
    + nested('id="v" width="9" viewBox="0 0 60 60"')
    + '</defs><use href="#v" width="40" height="30"/>',
    hook('transform="rotate(25)" transform-origin="30 20"'),
    hook('transform="rotate(180)" transform-origin="center"'),
    hook('transform="scale(.5)" transform-origin="bottom right"'),
    hook('transform="rotate(30 30 20)translate(5-2)"'),
    hook('transform="matrix(1 .2 -.1 1 5 5) skewY(10)"'),
    hook('style="transform: rotate(.1turn); transform-origin: 50% 50%; transform-box: fill-box"'),
    hook('transform="scale(9)" style="transform: translate(10%, 2mm) scaleX(1.1)"'),
    hook('transform="translate(5 5)" style="transform: rotate(30)"'),
    hook('style="translate: 10px 5px; rotate: 10deg; scale: 0.8"'),
    '<g style="transform:scale(-1,1);transform-box:fill-box;transform-origin:right">'
    f'<g transform="scale(.7)">{hook()}</g></g>',
    nested('viewBox="-20 -20 100 100"', hook('transform="rotate(20)" transform-origin="50% 50%"')),
    "<style>g > .a { transform: translateY(20px) } #b, rect { display: none }</style>"
    f"<g>{hook('class=' + chr(34) + 'a' + chr(34))}</g><rect {PEN} width='9' height='9'/>",
    f"<style>circle {{ r: 20px !important; cx: 30px }}</style><circle {PEN} cy='30' style='r: 5px'/>",
    f'<g visibility="hidden"><circle {PEN} r="20"/>' + hook('visibility="visible"') + "</g>",
    f'<switch><circle {PEN} r="20" requiredExtensions="none"/>{hook()}<circle {PEN} r="30"/></switch>',
    f'<pattern id="p"><circle r="5"/></pattern><marker><circle r="5"/></marker><a>{hook()}</a>',
    f'<rect {PEN} x="2mm" y="6pt" width="50%" height="1cm" rx="8"/>',
    f'<rect {PEN} x="10" y="10" width="50" height="30" rx="40" ry="5"/>',
    f'<circle {PEN} cx="50%" cy="50%" r="30%"/>',
    f'<g font-size="10"><line {PEN} x1="1em" y1="2em" x2="0.5in" y2="80%"/></g>',
    f'<polygon {PEN} points="10,10 60-0 40,50"/>',
    f'<path {PEN} d="m10 30a5 9 30 1020 5s10 10 20 0t10-10q-5-15-15-10T30 5z"/>',
]
DRAWINGS = [(page, hook()) for page in PAGES] + [(PAGE, body) for body in BODIES]


@pytest.fixture(scope="module")
def painted():
    """Gives the middle of each dark pixel, from the picture's lower left corner."""

    def paint(svg):
        picture = f'<img src="data:image/svg+xml;base64,{base64.b64encode(svg).decode()}">'
        is_sized_by_css = b"style=" in svg.partition(b">")[0]  # An <img> would take its size from elsewhere.
        page.set_content(f'<body style="margin:0">{svg.decode() if is_sized_by_css else picture}')
        height = page.evaluate("document.body.firstChild.getBoundingClientRect().height")
        rows, columns = np.nonzero(np.array(Image.open(io.BytesIO(page.screenshot())).convert("L")) < 200)
        return np.c_[columns + 0.5, height - rows - 0.5]

    try:
        with chromium() as browser:
            page = browser.new_page(viewport={"width": 360, "height": 280})
            yield paint
    except NoChromium as why:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(str(why))


@pytest.mark.parametrize(("page", "body"), DRAWINGS, ids=range(len(DRAWINGS)))
def test_the_curve_lies_on_the_painted_pixels_and_covers_them(atlas, painted, page, body):
    svg = f'<svg xmlns="http://www.w3.org/2000/svg" {page}>{body}</svg>'.encode()
    task = atlas.read_file(svg, options={"resample": 600}).task
    ours, theirs = np.array(task.motions[0].positions) * PIXELS[task.length_unit], painted(svg)
    assert len(theirs) > 40
    assert KDTree(theirs).query(ours)[0].max() < 1.5
    assert KDTree(ours).query(theirs)[0].max() < 1.8
