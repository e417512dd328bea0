title: Planning a survey
chapters: [sample_size]
opening: >-
  Your manager asks for a margin of error that is half as large as last year's. How many more
  children must you measure?
aims:
  - Calculate a sample size from the expected prevalence, the margin of error and the design effect.
  - Convert the number of children into a number of households.
  - Explain why a survey of that size can still have a wider interval than planned.
timing:
  - [5, "The opening question. Take a vote."]
  - [25, "The sample size and its adjustments, and the choice of villages."]
  - [15, "The worksheet on paper, in pairs."]
  - [15, "The worksheet on the computer."]
  - [20, "Each person plans their next survey, with the form's question on how many children to visit."]
  - [10, "The answers, the usual mistakes and the summary. Set assignments 1 and 2."]
show:
  - title: Sample size and precision
    chapter: sample_size
    points:
      - The margin of error e is half the width of the 95% confidence interval.
      - A simple random sample needs p × (1 − p) × (1.96 / e)² children.
      - Multiply by the design effect.
      - Divide by the proportion who respond, and round up last.
    advice: >-
      Answer the opening question from the formula: half the margin of error needs four times as many
      children. Ask where the expected prevalence and the design effect would come from. Both are
      assumptions, so a survey of this size reaches its precision only about half the time, even when
      they are right on average.
  - title: Households and villages
    chapter: sample_size
    points:
      - Teams visit households, so convert the children into households.
      - About 90% of the children under five are aged 6 to 59 months.
      - Choose villages with probability proportional to size (PPS), and measure the same number in each.
      - For the same number of children, many small clusters are more precise than a few large ones.
    advice: >-
      Write five villages and their cumulative populations on the board, and draw two of them by PPS.
      Then open the page that the form gives for planning. It shows the formula's size, and a larger
      size that has an 80% chance of reaching the precision. Leave out the costs and Box SS.
mistakes:
  - mistake: Putting 3 in the formula for a margin of error of 3 percentage points.
    reply: Use proportions throughout, so that e is 0.03.
  - mistake: Using the whole width of the interval as the margin of error.
    reply: The margin of error is half the width. This mistake gives a quarter of the right sample size.
  - mistake: Multiplying by 0.95 for 5% non-response.
    reply: Non-response makes the sample larger, so divide by 0.95.
  - mistake: Taking a fixed percentage of the population.
    reply: The size of the population hardly matters, unless the sample is a large part of it.
summary:
  - Half the margin of error needs four times as many children.
  - Allow once for the design effect, and once for non-response.
  - The formula's size does not guarantee the precision.
paper:
  given: >-
    You expect a GAM of {{ p|percent(0) }}, and want a margin of error of {{ (100 * e)|number }}
    percentage points. You assume a design effect of {{ effect }} and non-response of
    {{ (1 - response)|percent(0) }}. The average household has {{ household }} people, and
    {{ under_five|percent(0) }} of the population is under five.
  tasks:
    - ask: >-
        A simple random sample needs p × (1 − p) × (1.96 / e)² children, where p is GAM and e is the
        margin of error, both as proportions. Calculate this number.
      working: >-
        {{ p }} × {{ (1 - p)|number(2) }} × (1.96 / {{ e }})² = **{{ simple|number(1) }}** children.
    - ask: >-
        Multiply by the design effect, divide by the proportion who respond, and round up. How many
        children must you approach?
      working: >-
        {{ simple|number(1) }} × {{ effect }} / {{ response }} = {{ unrounded|number(1) }}, which is
        rounded up to **{{ children }}** children.
    - ask: >-
        Of the children under five, 90% are aged 6 to 59 months. How many households must you visit?
      working: >-
        A household has {{ household }} × {{ under_five }} × 0.9 = {{ in_each|number(3) }} such
        children. {{ children }} / {{ in_each|number(3) }} is rounded up to **{{ visits }}** households.
computer:
  given: >-
    Open Chapter 12 in the book, and find the calculator with three sliders. Set the prevalence to
    {{ p|percent(0) }} and the design effect to {{ effect }}. The calculator does not allow for
    non-response. Read the number of children for counting, not for PROBIT.
  tasks:
    - ask: >-
        How many children are needed for a margin of error of {{ wide }} points, and for
        one of {{ narrow }} points?
      working: >-
        They need **{{ sizes[0]|number }}** and **{{ sizes[1]|number }}** children. The second is
        {{ (sizes[1] / sizes[0])|number }} times the first, because the margin of error is squared.
    - ask: >-
        Go back to {{ wide }} points. How many children are needed if the design effect is
        {{ larger_effect }}?
      working: >-
        **{{ sizes[2]|number }}** children are needed. The sample size is proportional to the design
        effect.
