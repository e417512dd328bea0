"""One synthetic survey, written in each layout, language and unit that is read."""

import zipfile

import numpy as np
import pandas as pd
import pyreadstat

from malnut import weight_for_height_z
from malnut.surveys.synthetic import Shape, synthetic_children

ROLES = ("cluster", "age", "sex", "weight", "height", "muac", "oedema")
LANGUAGES = {
    "english": ("Cluster|Age|Sex|Weight|Height|MUAC|Oedema", "Boys|Girls", "Oedema|No oedema"),
    "questions": (
        "Select the cluster number|How old is the child?  Age|What is the sex of ${name}?|wt|ht"
        "|nut_muac|Does the child have bilateral oedema?",
        "1|2",
        "yes|no",
    ),
    "french": ("N° grappe|Âge|Sexe|Poids|Taille|PB|Œdèmes", "G|F", "Oui|Non"),
    "spanish": ("Conglomerado|Edad|Sexo|Peso|Talla|Perímetro braquial|Edema", "H|M", "Sí|No"),
    "portuguese": ("Conglomerado|Idade|Sexo|Peso|Altura|PB|Edema", "Masculino|Feminino", "Sim|Não"),
}
UNITS = {
    "usual": {},
    "centimetres": {"muac": 0.1, "height": 0.01},
    "whole numbers": {"weight": 10, "height": 10},
    "grams and days": {"weight": 1000, "age": 30.4375},
}


def children(seed):
    """Some children are too young or too old, and two have oedema."""
    rows = synthetic_children(8, 30, muac=Shape(135, 13), whz=Shape(-1.2, 1.1), seed=seed)
    rows = rows.groupby("cluster").head(12).reset_index(drop=True)
    rows = rows.assign(oedema="n", age=rows["age"].astype(float))
    rows.loc[[3, 40], "oedema"] = "y"
    rows.loc[[5, 50], "age"] = [4, 61]
    return rows


def truth(rows, index):
    """The count's n, GAM and SAM, by plain pandas."""
    rows = rows[rows["age"].between(6, 59.99)]
    whz = pd.Series(
        weight_for_height_z(rows["sex"], rows["weight"], rows["height"], rows["age"]), rows.index
    )
    values, cuts = (
        (rows["muac"], (125, 115)) if index == "muac" else (whz[whz.abs() <= 5], (-2, -3))
    )
    values = values.reindex(rows.index).mask(rows["oedema"] == "y", -99).dropna()
    return len(values), *(round((values < cut).mean(), 5) for cut in cuts)


def in_units(rows, unit):
    scaled = {name: (rows[name] * factor).round(6) for name, factor in UNITS[unit].items()}
    if "age" in scaled:
        scaled["age"] = np.floor(scaled["age"] + 0.5)
    return rows.assign(**scaled)


def translated(rows, language):
    headings, sexes, oedema = (text.split("|") for text in LANGUAGES[language])
    coded = rows.assign(
        sex=rows["sex"].map(dict(zip("mf", sexes, strict=True))),
        oedema=rows["oedema"].map(dict(zip("yn", oedema, strict=True))),
    )
    return coded[list(ROLES)].set_axis(headings, axis=1)


def _households(table):
    cluster = table.columns[0]
    return table.groupby([table[cluster], table.groupby(cluster).cumcount() // 3]).ngroup() + 1


def as_csv(table, folder):
    table.to_csv(folder / "s.csv", index=False, sep=";", decimal=",", encoding="utf-8-sig")
    return folder / "s.csv"


def as_kobo(table, folder):
    home = _households(table)
    parent = table.iloc[:, :1].assign(_index=home, age=35, sex="f").drop_duplicates("_index")
    child = table.iloc[:, 1:].add_prefix("child/")
    with pd.ExcelWriter(folder / "s.xlsx") as book:
        parent[::-1].to_excel(book, sheet_name="Survey", index=False)
        child.assign(
            _index=home.index + 1, _parent_table_name="Survey", _parent_index=home
        ).to_excel(book, sheet_name="child", index=False)
    return folder / "s.xlsx"


def _odk_files(table):
    keys = "uuid:" + _households(table).astype(str)
    child = table.iloc[:, 1:].assign(PARENT_KEY=keys, KEY=keys + table.index.astype(str))
    parent = table.iloc[:, :1].assign(KEY=keys).drop_duplicates()
    return {"form.csv": parent.to_csv(index=False), "form-child.csv": child.to_csv(index=False)}


def as_odk(table, folder):
    for name, text in _odk_files(table).items():
        (folder / name).write_text(text, "utf-8")
    return folder / "form-child.csv"


def as_odk_zip(table, folder):
    with zipfile.ZipFile(folder / "s.zip", "w") as archive:
        for name, text in _odk_files(table).items():
            archive.writestr(name, text)
    return folder / "s.zip"


def as_side_by_side(table, folder):
    home = _households(table)
    wide = table.assign(home=home, slot=table.groupby(home).cumcount() + 1)
    wide = wide.pivot(index=["home", table.columns[0]], columns="slot").sort_index(axis=1, level=1)
    wide.columns = [f"{name}_{slot}" for name, slot in wide.columns]
    return as_csv(wide.reset_index(), folder)


def as_labelled(table, folder):
    """Names that mean nothing, with the headings as variable labels and the answers as value labels."""
    named, labels = table.set_axis([f"q{i}" for i in range(table.shape[1])], axis=1), {}
    for name in ("q2", "q6"):
        codes, words = pd.factorize(named[name])
        named[name], labels[name] = codes + 5.0, dict(enumerate(words, start=5))
    pyreadstat.write_sav(
        named, str(folder / "s.sav"), column_labels=list(table), variable_value_labels=labels
    )
    return folder / "s.sav"


#: Layouts that take any headings and units.
FREE = (as_csv, as_kobo, as_odk, as_odk_zip, as_side_by_side, as_labelled)


def ena_text(rows, clothes=0):
    lines = ["dmy", "\t".join(ENA_HEADINGS) + "\t" * 6]
    for row in rows.itertuples():
        weight = f"{row.weight + clothes / 1000:.1f}".replace(".", ",")
        oedema = "1=Yes" if row.oedema == "y" else "2"
        cells = [
            "3/4/2024",
            row.cluster,
            1,
            1,
            1,
            row.sex,
            "##/##/####",
            row.age,
            weight,
            row.height,
        ]
        cells += [oedema, row.muac, "", "", "", "", "y" if clothes else "n"]
        lines.append("\t".join(map(str, cells)) + "\t" * (8 + row.Index % 20))
    options = ["yes"] * 11 + [f"{clothes}\t12", "18\t18"]
    sections = ["¥Planning:", "Secretville\t1200", "¥Mor_individual:", "1\tm\t34", "¥Options"]
    return "\r\n".join([*lines, *sections, *options, "¥Variables", ""]).encode("cp1252")


ENA_HEADINGS = (
    *("SURVDATE", "CLUSTER", "TEAM", "ID", "HH", "SEX", "BIRTHDAT", "MONTHS", "WEIGHT", "HEIGHT"),
    *("EDEMA", "MUAC", "WAZ", "HAZ", "WHZ", "MEASURE", "CLOTHES", "STRATA", "WTFACTOR"),
)


def as_ena(rows, folder):
    (folder / "s.AS").write_bytes(ena_text(rows, clothes=200))
    return folder / "s.AS"


def _scores(rows):
    return weight_for_height_z(rows["sex"], rows["weight"], rows["height"], rows["age"])


def _members(rows, names):
    """DHS's variables, with the mother's own beside them, and MUAC as a country's addition."""
    values = (rows["cluster"], 1e6, 1, rows["age"], (rows["sex"] == "f") + 1)
    values += (
        (10 * rows["weight"]).round(),
        (10 * rows["height"]).round(),
        (100 * _scores(rows)).round(),
    )
    frame = pd.DataFrame(dict(zip(names.split(), values, strict=True))).fillna(9998)
    return frame.assign(hw11=-350, v012=25, muac=rows["muac"], oedema=(rows["oedema"] == "y") * 1)


def as_dhs_children(rows, folder):
    frame = _members(rows, "v021 v005 v022 hw1 b4 hw2 hw3 hw72")
    labels = {"v012": "respondent's current age", "hw11": "weight/height standard deviation"}
    pyreadstat.write_dta(frame, str(folder / "s.dta"), column_labels=labels)
    return folder / "s.dta"


def as_dhs_members(rows, folder):
    frame = _members(rows, "HV021 HV005 HV022 HC1 HC27 HC2 HC3 HC72").assign(HV103=1)
    visitors = frame.head(9).assign(HV103=0, HC72=-400, muac=100)
    adults = frame[["HV021", "HV005", "HV022", "HV103"]]
    return as_csv(pd.concat([frame, visitors, adults, adults]), folder)


def as_mics(rows, folder):
    frame = pd.DataFrame(
        {"HH1": rows["cluster"], "HL4": (rows["sex"] == "f") + 1, "CAGE": rows["age"]}
        | {"AN3": rows["weight"], "AN4": rows["height"], "AN5": (rows["oedema"] == "n") + 1}
        | {"AN9": rows["muac"], "WHZ": -3.5, "WHZ2": _scores(rows), "chweight": 0.7}
    ).fillna(99.98)
    pyreadstat.write_sav(
        frame,
        str(folder / "ch.sav"),
        column_labels={"AN5": "Check child for oedema", "AN9": "Mid-upper arm circumference"},
        variable_value_labels={"AN5": {1: "Oedema present", 2: "Oedema not present"}},
    )
    return folder / "ch.sav"


#: Layouts with headings and units of their own.
FIXED = (as_ena, as_dhs_children, as_dhs_members, as_mics)


def _eligible(rows):
    return rows[rows["age"].between(6, 59.99)]


def as_tally(rows, folder):
    counts = _eligible(rows).value_counts(["cluster", "oedema", "muac"])
    return as_csv(counts.reset_index(name="Frecuencia"), folder)


def as_wide_tally(rows, folder):
    rows = _eligible(rows)
    muac = rows["muac"].mask(rows["oedema"] == "y", 100).astype(int)
    counts = pd.crosstab(muac, rows["sex"]).reindex(range(80, 200), fill_value=0)
    counts = counts.rename(columns={"m": "Boys", "f": "Girls"}).assign(All=counts.sum(axis=1))
    return as_csv(counts.reset_index(), folder)


def _colours(rows):
    return pd.cut(rows["muac"], [0, 115, 125, 999], right=False, labels=["Rouge", "Jaune", "Vert"])


def as_colour_tally(rows, folder):
    rows = _eligible(rows)
    kinds = _colours(rows).astype(str).mask(rows["oedema"] == "y", "Œdèmes")
    counts = pd.crosstab(rows["cluster"], kinds).reindex(
        columns=["Rouge", "Jaune", "Vert", "Œdèmes"], fill_value=0
    )
    return as_csv(counts.assign(Total=counts.sum(axis=1)).reset_index(), folder)


def as_colours(rows, folder):
    return as_csv(rows[["cluster", "age", "oedema"]].assign(muac=_colours(rows)), folder)


#: Layouts that hold only MUAC.
TALLIES = (as_tally, as_wide_tally, as_colour_tally, as_colours)
