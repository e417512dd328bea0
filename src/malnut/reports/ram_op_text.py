"""The standard text of a RAM-OP report: what each module measures, and the methods."""

from malnut.errors import counted
from malnut.surveys.survey import Survey

#: How to read each module of the questionnaire.
MEANINGS = {
    "Demography": "These figures describe the people interviewed, and who answered for them.",
    "Meals": "This is the number of meals, including snacks, in the 24 hours before the interview. "
    "Fewer meals suggest worse food security.",
    "Foods": "The dietary diversity score is the number of food groups, out of 11, that a person ate "
    "in the 24 hours before the interview. A lower score suggests worse food security.",
    "Nutrients": "Each figure is the percentage who ate at least one food that is rich in the "
    "nutrient, in the 24 hours before the interview. It does not show whether they ate enough.",
    "Hunger": "Three questions on lack of food give a score from 0 to 6. A score of 2 or 3 is "
    "moderate hunger, and a score of 4 or more is severe hunger.",
    "Relief": "These figures show how many older people relief distributions have reached.",
    "Disability": "Each person rates their difficulty in six domains: seeing, hearing, walking, "
    "remembering, self-care and communicating. The worst domain is the one with most difficulty.",
    "Daily living": "The Katz score counts the activities of daily living (ADL), out of six, for "
    "which a person needs no help. A person with 5 or 6 is independent, with 3 or 4 partly "
    "dependent, and with 2 or fewer severely dependent.",
    "Distress": "The Kessler K6 score of psychological distress runs from 0 to 24. A score of 13 or "
    "more is serious distress. This is a screening test, and does not give a diagnosis.",
    "Dementia": "A person has probable dementia if they pass 4 or fewer of 8 short tests. This is a "
    "screening test, and does not give a diagnosis.",
    "Health": "The figures on drugs apply only to people with a chronic disease, and those on care "
    "only to people who were ill. The reasons apply only to those who had no drugs or sought no "
    "care, and so often rest on very few people.",
    "Income": "A person may have several sources of income, so the percentages need not add to 100.",
    "Water and sanitation": "Improved water sources include piped water, boreholes and protected "
    "wells. Improved toilets include flush toilets with a sewer or tank, and latrines with a slab.",
    "Anthropometry": "This module covers MUAC, oedema and screening. A person was screened if someone "
    "measured their arm or checked their feet in the past month. A percentage from the bootstrap "
    "can differ a little from one found by counting.",
    "Vision": "Vision is impaired if a person gives fewer than 3 correct answers out of 4 in the "
    "tumbling E test.",
}


def methods(survey: Survey, replicates: int) -> list[str]:
    """Paragraphs for the methods section. They state only what the files show."""
    data = survey.data
    design = "The file names no clusters, so the sample was analysed as a simple random sample."
    if "cluster" in data:
        design = f"They were in {counted(survey.cluster_count, 'primary sampling unit')} (PSUs)."
    if "psu_population" in data:
        weights = "Each PSU was weighted by its population."
    elif "sampling_weight" in data:
        weights = "The file's sampling weights were used."
    else:
        weights = "No weights were used."
    resampling = (
        "Each replicate draws PSUs, and then people within each drawn PSU, with replacement."
        if "cluster" in data
        else "Each replicate draws people with replacement."
    )
    return [
        f"The analysis includes {counted(len(survey), 'older person', 'older people')}. {design} "
        f"{weights} Indicators follow the rules of the RAM-OP manual.",
        "Estimates and 95% confidence intervals come from RAM-OP's blocked weighted bootstrap, with "
        f"{replicates:,} replicates. {resampling} The estimate is the median of the replicates, and "
        "the limits are their 2.5th and 97.5th percentiles. If fewer than five people answered yes, "
        "or fewer than five answered no, the percentage was counted directly, with an interval that "
        "allows for the design.",
        "Global acute malnutrition (GAM) was defined as a mid-upper arm circumference (MUAC) below "
        "210 mm, and severe acute malnutrition (SAM) as a MUAC below 185 mm. Moderate acute "
        "malnutrition (MAM) is the difference. Their prevalence was estimated by PROBIT: in each "
        "replicate, MUAC was given a Box-Cox transformation, and the area of a normal curve below "
        "each cut-off was calculated. The cases were also counted. Oedema is not part of these "
        "definitions, and is reported separately.",
    ]
