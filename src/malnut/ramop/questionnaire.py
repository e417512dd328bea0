"""Every indicator of the standard questionnaire, as (name, label, rule) by module.

The rules follow the RAM-OP manual. The R package oldr 0.2.4.9000 departs from it in three
places: it reads k6d for k6c, adds the raw hunger answers, and leaves fish out of animal protein.
"""

from malnut.ramop.rules import Rule, answered, score, total, value, yes

Row = tuple[str, str, Rule]


def _lettered(stem: str, letters: str) -> str:
    return " ".join(stem + letter for letter in letters)


def ate(letters: str) -> Rule:
    """Whether any of these foods of question f2 was eaten.

    a milk, b drinks, c cereals, d orange fruit or vegetables, e red palm oil, f dark green leaves,
    g roots, h legumes and nuts, i other fruit or vegetables, j organ meat, k meat, l fish, m milk
    products, n eggs, o fats, p mushrooms, q insects, r sugar, s condiments.
    """
    return yes(_lettered("f2", letters))


def _choices(question: str, prefix: str, heading: str, choices: str) -> list[Row]:
    """An indicator for each answer to a question, coded from 1 in the order given."""
    return [
        (f"{prefix}_{choice.replace(' ', '_')}", f"{heading}: {choice}", answered(question, code))
        for code, choice in enumerate(choices.split(", "), start=1)
    ]


def _reasons(question: str, prefix: str, heading: str, asked: Rule) -> list[Row]:
    given = "no drugs, cost, too old, traditional medicine, drugs do not help, no helper, no need, other"
    rows = _choices(question, prefix, heading, given)
    rows.append(
        (f"{prefix}_no_reason", f"{heading}: no reason given", ~answered(question, *range(1, 9)))
    )
    return [(name, label, rule.among(asked)) for name, label, rule in rows]


def _difficulty(name: str, label: str, questions: str) -> list[Row]:
    return [
        (f"{name}_no_difficulty", f"{label}: no difficulty", ~answered(questions, 1, 2, 3)),
        (
            f"{name}_some_difficulty",
            f"{label}: at least some difficulty",
            answered(questions, 1, 2, 3),
        ),
        (
            f"{name}_much_difficulty",
            f"{label}: at least a lot of difficulty",
            answered(questions, 2, 3),
        ),
        (f"{name}_unable", f"{label}: cannot do it at all", answered(questions, 3)),
    ]


AGE = value("d2")
DOMAINS = ("seeing", "hearing", "walking", "remembering", "self_care", "communicating")
ACTIVITIES = ("bathing", "dressing", "toilet", "transfer", "continence", "feeding")
INCOMES = (
    "farming",
    "wages",
    "charcoal or bricks",
    "trade",
    "investments",
    "savings",
    "charity",
    "cash transfer",
    "other",
)
DISABILITY = _lettered("wg", "123456")
MEMORY = "ds1 ds2 ds3 ds4 ds5 ds6a ds6b ds6c"
HUNGER = score("f3 f4 f5", {1: 1, 2: 1, 3: 2})
KATZ = score(_lettered("a", "123456"), {2: 1})
K6 = score(_lettered("k6", "abcdef"), {1: 4, 2: 3, 3: 2, 4: 1})

# fmt: off
FOOD_GROUPS: list[Row] = [
    ("ate_cereals",            "Ate cereals",                 ate("c")),
    ("ate_roots",              "Ate roots or tubers",         ate("g")),
    ("ate_fruit_vegetables",   "Ate fruit or vegetables",     ate("dfi")),
    ("ate_meat",               "Ate meat or insects",         ate("jkq")),
    ("ate_eggs",               "Ate eggs",                    ate("n")),
    ("ate_fish",               "Ate fish",                    ate("l")),
    ("ate_legumes",            "Ate legumes or nuts",         ate("h")),
    ("ate_dairy",              "Had milk or milk products",   ate("am")),
    ("ate_fats",               "Ate oils or fats",            ate("eo")),
    ("ate_sugar",              "Ate sugar",                   ate("r")),
    ("ate_other",              "Had other foods or drinks",   ate("bps")),
]
B1, B2, B3, B6, B12 = map(ate, ("aehjklmnp", "afhjklm", "hjkl", "dfhikl", "jklmn"))

MODULES: dict[str, list[Row]] = {
    "Demography": [
        *_choices("d1", "respondent", "Answered by", "subject, family carer, other carer, other"),
        ("age",                "Age (years)",                 AGE),
        *((f"age_{low}s", f"Aged {low} to {low + 9}", AGE.between(low, low + 9.999)) for low in (50, 60, 70, 80)),
        ("age_90_plus",        "Aged 90 or more",             AGE.between(90, 200)),
        *_choices("d3", "sex", "Sex", "male, female"),
        *_choices("d4", "marital", "Marital status", "single, married, living together, divorced, widowed, other"),
        ("lives_alone",        "Lives alone",                 yes("d5")),
    ],
    "Meals": [
        ("meals",              "Meals since yesterday",       score("f1", {n: n for n in range(1, 9)})),
    ],
    "Foods": [
        ("dietary_diversity",  "Dietary diversity (0 to 11)", total(*(rule for *_, rule in FOOD_GROUPS))),
        *FOOD_GROUPS,
    ],
    "Nutrients": [
        ("any_protein",        "Protein from any source",     ate("ajklmnq") | ate("hp")),
        ("plant_protein",      "Protein from plants",         ate("hp")),
        ("animal_protein",     "Protein from animals",        ate("ajklmnq")),
        ("plant_vitamin_a",    "Vitamin A from plants",       ate("def")),
        ("animal_vitamin_a",   "Vitamin A from animals",      ate("ajmn")),
        ("any_vitamin_a",      "Vitamin A from any source",   ate("def") | ate("ajmn")),
        ("iron",               "Food rich in iron",           ate("fjkl")),
        ("calcium",            "Food rich in calcium",        ate("am")),
        ("zinc",               "Food rich in zinc",           ate("hjklpq")),
        ("vitamin_b1",         "Food rich in vitamin B1",     B1),
        ("vitamin_b2",         "Food rich in vitamin B2",     B2),
        ("vitamin_b3",         "Food rich in vitamin B3",     B3),
        ("vitamin_b6",         "Food rich in vitamin B6",     B6),
        ("vitamin_b12",        "Food rich in vitamin B12",    B12),
        ("vitamin_b_complex",  "All five B vitamins",         B1 & B2 & B3 & B6 & B12),
    ],
    "Hunger": [
        ("hunger_little",      "Little or no hunger",         HUNGER.between(0, 1)),
        ("hunger_moderate",    "Moderate hunger",             HUNGER.between(2, 3)),
        ("hunger_severe",      "Severe hunger",               HUNGER.between(4, 6)),
    ],
    "Relief": [
        ("food_ration",        "Received a food ration",      yes("f6")),
        ("non_food_items",     "Received non-food items",     yes("f7")),
    ],
    "Disability": [
        *(row for i, name in enumerate(DOMAINS, 1) for row in _difficulty(name, name.replace("_", "-").capitalize(), f"wg{i}")),
        *_difficulty("overall", "Worst domain", DISABILITY),
        ("several_difficulties", "Difficulty in several domains", score(DISABILITY, {1: 1, 2: 1, 3: 1}).between(2, 6)),
    ],
    "Daily living": [
        *((f"independent_{name}", f"Needs no help: {name}", answered(f"a{i}", 2)) for i, name in enumerate(ACTIVITIES, 1)),
        ("adl_score",          "Katz ADL score (0 to 6)",     KATZ),
        ("adl_independent",    "Independent",                 KATZ.between(5, 6)),
        ("adl_partial",        "Partly dependent",            KATZ.between(3, 4)),
        ("adl_severe",         "Severely dependent",          KATZ.between(0, 2)),
        ("has_helper",         "Has a helper",                yes("a7")),
        ("unmet_need",         "Needs help and has none",     KATZ.between(0, 5) & ~yes("a7")),
        ("trouble_chewing",    "Has trouble chewing",         yes("a8")),
    ],
    "Distress": [
        ("k6_score",           "K6 distress score (0 to 24)", K6),
        ("serious_distress",   "Serious distress",            K6.between(13, 24)),
    ],
    "Dementia": [
        ("probable_dementia",  "Probable dementia",           score(MEMORY, {1: 1}).between(0, 4)),
    ],
    "Health": [
        ("chronic_disease",    "Has a chronic disease",       yes("h1")),
        ("takes_drugs",        "Takes drugs for it",          yes("h2").among(yes("h1"))),
        *_reasons("h3", "untreated", "Why no drugs", yes("h1") & ~yes("h2")),
        ("recent_illness",     "Ill in the past two weeks",   yes("h4")),
        ("sought_care",        "Sought care for it",          yes("h5").among(yes("h4"))),
        *_reasons("h6", "no_care", "Why no care", yes("h4") & ~yes("h5")),
    ],
    "Income": [
        ("any_income",         "Has any income",              yes("m1 " + _lettered("m2", "abcdefghi"))),
        *((f"income_{name.replace(' ', '_')}", f"Income: {name}", yes(f"m2{letter}"))
          for letter, name in zip("abcdefghi", INCOMES, strict=True)),
    ],
    "Water and sanitation": [
        ("improved_water",     "Improved water source",       yes("w1")),
        ("safe_water",         "Improved or treated water",   yes("w1 w2")),
        ("improved_toilet",    "Improved toilet",             yes("w3")),
        ("own_toilet",         "Improved toilet, not shared", yes("w3") & ~yes("w4")),
    ],
    "Anthropometry": [
        ("muac",               "MUAC (mm)",                   value("as1")),
        ("oedema",             "Oedema",                      yes("as3")),
        ("screened",           "Screened in the past month",  yes("as2 as4")),
    ],
    "Vision": [
        ("poor_vision",        "Impaired vision",             score(_lettered("va2", "abcd"), {1: 1}).between(0, 2)),
    ],
}
# fmt: on

#: Questions that are left empty when an earlier answer skips them, each with that earlier one.
SKIPPABLE = {"h2": "h1", "h3": "h1", "h5": "h4", "h6": "h4"} | dict.fromkeys(
    _lettered("m2", "abcdefghi").split(), "m1"
)

#: The valid answers to each question that is not a plain 1 (yes) or 2 (no).
CODES = {
    question: range(low, high + 1)
    for questions, low, high in (
        ("d1", 1, 4),
        ("d4", 1, 6),
        ("f1", 0, 8),
        (f"f3 f4 f5 {DISABILITY}", 0, 3),
        (_lettered("k6", "abcdef"), 1, 7),
        ("h3 h6", 1, 9),
    )
    for question in questions.split()
}

#: Scales that other questionnaires number differently: a code that shows this, and one then absent.
SHIFTED_CODES = ((DISABILITY, 4, 0), ("f3 f4 f5", 4, 0), (_lettered("k6", "abcdef"), 0, 5))
