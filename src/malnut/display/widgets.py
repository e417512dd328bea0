"""Small calculators that run in the page itself, with no server."""

from html import escape
from importlib.resources import files

from malnut.display.show import show_html

#: Each calculator's title, and its sliders as (name, label, least, most, step, starting value).
WIDGETS: dict[str, tuple[str, list[tuple[str, str, float, float, float, float]]]] = {
    "probit": (
        "Try it: from mean, SD and cut-off to prevalence",
        [
            ("mean", "Mean MUAC (mm)", 120, 160, 0.5, 140),
            ("sd", "SD (mm)", 8, 20, 0.1, 12.5),
            ("cut_off", "Cut-off (mm)", 110, 135, 1, 125),
        ],
    ),
    "sample_size": (
        "Try it: from precision to sample size",
        [
            ("precision", "Margin of error (± points)", 1, 10, 0.5, 2),
            ("prevalence", "Expected prevalence (%)", 1, 50, 1, 10),
            ("design_effect", "Design effect", 1, 3, 0.1, 1.5),
        ],
    ),
    "caseload": (
        "Try it: the yearly caseload among 100,000 children",
        [
            ("k", "Incidence correction factor, K", 0, 20, 0.1, 1.6),
            ("coverage", "Programme coverage (%)", 5, 100, 1, 50),
            ("prevalence", "SAM prevalence (%)", 0.1, 10, 0.1, 2),
        ],
    ),
}


def show_widget(name: str) -> None:
    """Show a calculator. Its sliders are the browser's own, so the arrow keys move them."""
    title, sliders = WIDGETS[name]
    controls = "".join(
        f'<div><label><span>{escape(label)}</span><input type="range" name="{key}" min="{least}" '
        f'max="{most}" step="{step}" value="{start}"><b aria-hidden="true">{start}</b></label></div>'
        for key, label, least, most, step, start in sliders
    )
    script = (files("malnut.display") / "widgets.js").read_text("utf-8")
    show_html(
        f'<fieldset class="malnut-widget" data-widget="{name}"><legend>{escape(title)}</legend>'
        f'{controls}<svg viewBox="0 0 400 90" aria-hidden="true"></svg>'
        '<output aria-live="polite">This calculator needs JavaScript.</output></fieldset>'
        f"<script>{script}</script>",
        title,
    )
