title: PROBIT
chapters: [probit]
opening: >-
  You can measure only 50 children. A count treats an arm of 126 mm and an arm of 160 mm in the same
  way. Can we make better use of the measurements?
aims:
  - Calculate a prevalence from a mean and a standard deviation (SD).
  - Explain why PROBIT varies less than a count in small samples, and why it can be biased.
  - Choose between counting and PROBIT.
timing:
  - [5, "The opening question."]
  - [20, "Prevalence as an area under a curve, with the calculator in Chapter 3."]
  - [20, "Precision and bias, and when to use each method."]
  - [15, "The worksheet on paper, in pairs."]
  - [20, "The worksheet on the computer."]
  - [10, "The answers, the usual mistakes and the summary."]
show:
  - title: Prevalence as an area under a curve
    chapter: probit
    points:
      - Draw a normal curve with the sample's mean and SD.
      - Calculate z = (cut-off − mean) / SD.
      - The prevalence is the area of the curve below z.
      - Every child's measurement contributes to the estimate.
    advice: >-
      Open the calculator in Chapter 3. Before you move a slider, ask the class to predict the result.
      First lower the mean by 2 mm, and then raise the SD by 2 mm. Many people do not expect a wider
      SD to raise the prevalence. Session 3 depends on this idea.
  - title: Precision and bias
    chapter: probit
    points:
      - In a sample of 50, one more case moves the count by 2 percentage points.
      - PROBIT varies less from one sample to the next.
      - If the measurements do not follow a normal curve, PROBIT is biased.
      - A larger sample does not remove that bias. In a full-size survey, report the count.
    advice: >-
      Use the chapter's figure of many small samples for precision, and its section "Where it fails"
      for bias. Ask what happens to each method's error as the sample grows. Leave out the derivation
      of the interval.
mistakes:
  - mistake: Dividing by the standard error in place of the SD.
    reply: The curve describes how children differ from each other, so it needs the SD.
  - mistake: Reporting the area above the cut-off.
    reply: A GAM near 90% shows that the sign of z was lost. Sketch the curve first.
  - mistake: Believing that the narrower interval is always the better one.
    reply: The PROBIT interval allows for chance. It does not allow for a curve that fits badly.
  - mistake: Expecting PROBIT to include oedema.
    reply: It uses only the measurements. Report the children with oedema beside it.
summary:
  - PROBIT reads the prevalence from a normal curve with the sample's mean and SD.
  - It is more precise than a count in a small sample, but it can be biased.
  - Give the count beside it.
paper:
  given: >-
    In a district, MUAC has a mean of {{ mean }} mm and an SD of {{ sd }} mm. The areas of a normal
    curve below some values of z are: {% for z, area in areas.items() %}{{ area|percent }} below
    {{ z|number(1) }}{{ "." if loop.last else "," }} {% endfor %}
  tasks:
    - ask: Calculate z = (cut-off − mean) / SD for the cut-offs of 125 mm and 115 mm.
      working: >-
        (125 − {{ mean }}) / {{ sd }} = **{{ z_gam|number(1) }}**, and (115 − {{ mean }}) / {{ sd }} =
        **{{ z_sam|number(1) }}**.
    - ask: Use the areas above to find GAM, SAM and MAM.
      working: >-
        GAM is **{{ gam|percent }}** and SAM is **{{ sam|percent }}**. MAM is the difference, which is
        **{{ (gam - sam)|percent }}**.
    - ask: After a poor harvest, every arm is {{ fall }} mm thinner. What is GAM now?
      working: >-
        The SD does not change, so z = (125 − {{ mean - fall }}) / {{ sd }} = {{ z_later|number(1) }}.
        GAM is now **{{ later|percent }}**.
computer:
  given: >-
    The file `small_samples.csv` has {{ samples }} synthetic samples of {{ size }} children. They all
    come from one population, in which MUAC follows a normal curve and GAM is {{ truth|percent }}.
  tasks:
    - ask: Count GAM in each sample. What are the lowest and the highest estimates?
      command: malnut estimate data/small_samples.csv --by sample --method classic
      working: >-
        In the rows for GAM, the lowest estimate is **{{ counted.min()|percent }}** and the highest is
        **{{ counted.max()|percent }}**.
    - ask: >-
        Do the same with PROBIT. Compare the two ranges. Why might a real population be less
        favourable to PROBIT?
      command: malnut estimate data/small_samples.csv --by sample --method probit
      working: >-
        The lowest estimate is **{{ probit.min()|percent }}** and the highest is
        **{{ probit.max()|percent }}**. A range depends on only two samples, so the SD of the
        estimates is a better guide. It is {{ probit.std()|points }} by PROBIT, and
        {{ counted.std()|points }} by counting. Neither method is precise with so few children. This
        population is exactly normal; in a real one the curve may fit badly, and PROBIT is then biased.
