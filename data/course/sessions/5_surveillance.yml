title: Watching an area
chapters: [bayesian_probit, surveillance]
most_figures: {bayesian_probit: 1}
opening: >-
  A team measures 50 children in each district every month. This month the GAM of one district has
  doubled. Is the district getting worse, or was this chance?
aims:
  - Test whether GAM has risen between two small rounds.
  - Say how many false alarms to expect from chance alone.
  - Read a watch list, and decide what to do about an alarm.
timing:
  - [10, "Questions on the first day, and the opening question."]
  - [10, "The idea of Bayesian PROBIT, from the opening and the summary of Chapter 11."]
  - [20, "Comparing rounds, and the three kinds of alarm, from Chapter 15."]
  - [15, "The worksheet on paper, in pairs."]
  - [25, "The worksheet on the computer."]
  - [10, "The answers, the usual mistakes and the summary."]
show:
  - title: Bayesian PROBIT for small rounds
    chapter: bayesian_probit
    points:
      - It combines the normal curve with the count.
      - It takes information about the SD from earlier surveys, but never about the mean.
      - The larger the sample, the more weight the count receives.
      - The method is this book's own, and has not been peer reviewed. Give the count beside it.
    advice: >-
      Give only the idea, without equations. Ask why the mean is not taken from earlier rounds too.
      The answer is that this would hide the start of a crisis.
  - title: Has the prevalence risen?
    chapter: surveillance
    points:
      - The variance of a proportion p depends on p itself.
      - The arcsine transformation, arcsin √p, has a variance of about 1 / (4n) whatever p is.
      - Subtract the two transformed values, and add their variances.
      - Raise an alarm if the rise is more than 1.645 standard errors.
    advice: >-
      Work the chapter's first example on the board. Then ask everyone to calculate arcsin √0.5. The
      answer is 0.785; anyone who gets 45 must change the calculator from degrees to radians. The
      chapter adds small corrections for few cases, which the worksheet leaves out.
  - title: Alarms and false alarms
    chapter: surveillance
    points:
      - GAM may be above a threshold, above the last round, or above the area's baseline.
      - At a level of 95%, chance gives an alarm for a rise in about 1 stable area in 20.
      - The area that looks worst will often look better next time. This is regression to the mean.
      - After an alarm, check the forms, ask the clinics, and measure a larger sample.
    advice: >-
      Use the chapter's figure of areas over time. Ask the class to point to the real crisis before you
      name it. Then use the simulation to show that small rounds often see a crisis late.
mistakes:
  - mistake: Calculating the arcsine in degrees.
    reply: The variance of 1 / (4n) is for radians.
  - mistake: Adding the two standard errors.
    reply: Add the two variances, and then take the square root.
  - mistake: Taking no alarm as proof that nothing has changed.
    reply: A small round can miss a large rise. Look at the width of the interval.
  - mistake: Giving a response the credit for the next round's improvement.
    reply: An area that was chosen for its high result tends to fall by regression to the mean.
summary:
  - Chance alone raises some alarms, and small rounds miss some crises.
  - Compare each round with the baseline as well as with the last round.
  - An alarm is a reason to investigate.
paper:
  given: >-
    Two rounds each measure a simple random sample of {{ n }} children. The first finds
    {{ cases[0] }} cases of GAM, and the second finds {{ cases[1] }} cases. Set your calculator to
    radians.
  tasks:
    - ask: >-
        For each round, calculate the arcsine transformation of the prevalence p, which is arcsin √p.
        On a calculator, arcsin is often marked sin⁻¹.
      working: >-
        arcsin √{{ cases[0] / n }} = **{{ before|number(3) }}**, and arcsin √{{ cases[1] / n }} =
        **{{ after|number(3) }}**.
    - ask: >-
        Each transformed value has the variance 1 / (4 × n), where n is the size of the round. Add the
        two variances and take the square root, to get the standard error (SE) of the difference.
      working: SE = √(1/{{ 4 * n }} + 1/{{ 4 * n }}) = **{{ error|number(4) }}**.
    - ask: >-
        Divide the difference between the transformed values by its SE. A result above 1.645 raises an
        alarm. Is there an alarm?
      working: >-
        ({{ after|number(3) }} − {{ before|number(3) }}) / {{ error|number(4) }} =
        **{{ z|number(2) }}**, so there is {{ "an" if z > 1.645 else "no" }} alarm. The small
        corrections in Chapter 15 give a slightly lower value.
    - ask: >-
        When nothing has changed, chance gives a result above 1.645 in 5% of comparisons. You watch
        {{ areas }} areas in which nothing changes. How many such alarms do you expect in one round?
      working: You expect {{ areas }} × 0.05 = **{{ false_alarms|number }}** false alarms.
computer:
  given: The file `rounds.csv` has a year of small monthly rounds from synthetic districts.
  tasks:
    - ask: >-
        Run the command, and open the page whose name it prints. Which district is first on the watch
        list? Give its latest GAM, with the 95% interval. Which alarms does it have?
      command: >-
        malnut run watch_list -p survey data/rounds.csv -p round_column month -p by district -o
        results/5
      working: >-
        **{{ first.area }}** is first. Its latest GAM is **{{ first|prevalence }}**. The probability
        that GAM is above 10% is {{ first.above|percent }}; above the last round,
        {{ first.rise|percent }}; and above the baseline, {{ first.above_baseline|percent }}. An
        alarm needs 95%, so the district has an alarm for {{ alarms|join(" and ") or "none of them" }}.
    - ask: >-
        Look at that district's figure. How can a district be in a crisis even if its GAM has not risen
        since the last round? What would you do next?
      working: >-
        The comparison with the last round shows a rise only in the month when it happens. After that,
        GAM may stay high or fall a little, and only the baseline and the threshold show the crisis.
        Check the forms, ask the clinics about admissions, and measure a larger sample, such as a full
        survey. The page rounds each probability down. The round has only {{ first.n }} children, which is too few to set an order.
