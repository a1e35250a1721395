"""Work widgets as a person would, by their labels, without a browser."""

import html
import re

import ipywidgets as ui


def parts(widget, kind=ui.Widget):
    """Every widget of that kind, from top to bottom."""
    found = [widget] if isinstance(widget, kind) else []
    return found + [
        part for child in getattr(widget, "children", ()) for part in parts(child, kind)
    ]


def control(widget, label):
    """The first control with this description or placeholder."""
    names = ("description", "placeholder")
    return next(p for p in parts(widget) if label in (getattr(p, name, None) for name in names))


def press(widget, label):
    button = control(widget, label)
    assert not button.disabled, f"{label} is disabled"
    button.click()


def markup(widget):
    return " ".join(part.value for part in parts(widget, ui.HTML))


def text(widget):
    """What a reader sees."""
    return " ".join(html.unescape(re.sub("<[^>]+>", " ", markup(widget))).split())


def pictures(widget):
    return [bytes(image.value) for image in parts(widget, ui.Image)]
