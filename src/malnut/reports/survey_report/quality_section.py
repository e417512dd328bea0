"""The quality of a survey: its checks, its clusters, and the rows to look up again."""

import pandas as pd

from malnut.display import distributions
from malnut.display.show import save_table, say, show_figure, show_table
from malnut.errors import counted, listing
from malnut.quality.curve_fit import heaping, probit_verdict
from malnut.quality.flagged_values import rows_to_check
from malnut.quality.plausibility_checks import SCORED, basis
from malnut.quality.score_bands import PROBLEMATIC
from malnut.quality.summaries import cases_by_cluster, without_smart_flags
from malnut.reports.survey_report import charts
from malnut.settings.conversion import takes_settings
from malnut.surveys.survey import INDICES, Survey
from malnut.wording import MISSING, check_value, index_name, number, readable_checks

_MOST_ROWS_SHOWN = 150
_ROW_HEADINGS = {"muac": "MUAC", "whz": "WHZ", "check": "What to check"}


def show_quality(quality: pd.DataFrame) -> None:
    """The plausibility checks for the whole survey: those that are scored, then the others."""
    if quality.empty:
        say("The sample is too small for the plausibility checks.")
        return
    text, name = readable_checks(quality), basis(quality)
    scored = quality["points"].notna() | (quality["check"] == "overall")
    if name is None:
        show_table(text.drop(columns="Points"), "Plausibility checks.", "quality", data=quality)
        return
    notes = []
    if name != "whz":
        notes.append(
            "ENA scores only surveys with WHZ. This score uses its points, on fewer checks."
        )
    if absent := len(SCORED[name]) + 1 - scored.sum():
        notes.append(
            f"{counted(absent, 'check')} could not be made on this file, and cost no points."
        )
    show_table(text[scored], "Plausibility checks and score.", "quality", data=quality, notes=notes)
    show_table(
        text[~scored].drop(columns="Points"),
        "Further checks, which are not scored.",
        "quality_unscored",
        data=quality[~scored],
        folded=True,
    )


def show_quality_by(checks: pd.DataFrame, what: str) -> None:
    """The scored checks for each team or area, marking those rated problematic."""
    name = basis(checks)
    shown = checks[(checks["rating"] != "") | (checks["check"] == "muac_sd")]
    if name is not None:
        wanted = checks["check"].isin([*SCORED[name], "overall"])
        shown = checks[wanted | checks["check"].str.endswith("_shift")]
    if shown.empty:
        say(f"Each {what} is too small for the plausibility checks.")
        return
    cells = [
        check_value(row.check, row.value) + ("*" if row.rating == PROBLEMATIC else "")
        for row in shown.itertuples()
    ]
    labels = shown["label"].str.replace(r", (without flags|all usable|by .*)", "", regex=True)
    wide = shown.assign(cell=cells, label=labels).pivot(
        index="label", columns="group", values="cell"
    )
    wide = wide.reindex(index=labels.unique(), columns=shown["group"].unique()).fillna(MISSING)
    wide = pd.concat(
        [shown.groupby("group", sort=False)["n"].first().map(number).to_frame("People").T, wide]
    )
    many = wide.shape[1] > 10
    wide = (
        (wide.T if many else wide).rename_axis(what.capitalize()).reset_index(allow_duplicates=True)
    )
    note = (
        f"* Problematic. The bands are meant for a whole survey, so a small {what} can fail by "
        "chance."
    )
    show_table(
        wide, f"The checks by {what}.", f"quality_by_{what}", data=checks, notes=[note], folded=many
    )


@takes_settings()
def show_clusters(survey: Survey, smart_flags: bool) -> None:
    """The cases in each cluster."""
    if survey.cluster_count < 2:
        return
    table = cases_by_cluster(without_smart_flags(survey) if smart_flags else survey)
    cases, index = table["mam"] + table["sam"], index_name(survey.indices[-1])
    most = table["cluster"][cases == cases.max()]
    highest = (
        f" The most in one is {cases.max()} (cluster {listing(most, most=4)})."
        if cases.any()
        else ""
    )
    show_figure(
        charts.clusters(table),
        f"Cases of GAM by {index} in each cluster.{highest}",
        "A bar of cases for each cluster, with a mark at the number expected.",
    )
    save_table("by_cluster", table)


def show_rows_to_check(survey: Survey) -> None:
    """The rows that the teams should look up on their forms."""
    table = rows_to_check(survey)
    if table.empty:
        say("No row needs checking.")
        return
    notes = [
        "The row is its number in the file. A flag is a doubt: correct a value only from the form."
    ]
    if len(table) > _MOST_ROWS_SHOWN:
        notes.append(
            f"These are the first {_MOST_ROWS_SHOWN}. The saved table has all {len(table):,}."
        )
    text = table.head(_MOST_ROWS_SHOWN).rename(
        columns=lambda name: _ROW_HEADINGS.get(name, name.capitalize())
    )
    show_table(
        text,
        f"{counted(len(table), 'row')} to check.",
        "rows_to_check",
        {"Age": 0, "Weight": 1, "Height": 1, "MUAC": 0},
        data=table,
        notes=notes,
        folded=len(table) > 40,
    )


def show_curve_fit(survey: Survey) -> None:
    """The distributions, heaping at the cut-offs, and whether PROBIT suits each index."""
    varying = [
        index for index, values in survey.data.filter(INDICES).items() if values.nunique() > 2
    ]
    if varying:
        show_figure(
            distributions.histograms(survey, *varying, curve=True),
            "The measurements, with the normal curve that PROBIT uses.",
            "Histograms with the bars below each cut-off coloured, and a curve over them.",
        )
        show_figure(
            distributions.normal_plots(
                {index.upper(): survey.data[index].dropna().to_numpy() for index in varying}
            ),
            "Normal plots. Points that leave the line at the lower left matter most.",
            "The sorted measurements against their expected normal values, with a line of equality.",
        )
    if "muac" in varying:
        heaps = heaping(survey)
        text = heaps.set_axis(["Cut-off (mm)", "Exactly there", "At each nearby value"], axis=1)
        note = "An excess at a cut-off means that some cases were rounded up and not counted."
        show_table(
            text,
            "Heaping at the MUAC cut-offs.",
            "heaping",
            {"At each nearby value": 1},
            data=heaps,
            notes=[note],
        )
    for index in survey.indices:
        suits, text = probit_verdict(survey, index)
        say(text, kind="key" if suits else "caution")
