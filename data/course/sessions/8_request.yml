title: One district's year
chapters: [case_study]
opening: >-
  You are the nutrition officer of a district. The supply office will read only two sentences from
  you. What must those sentences say?
aims:
  - Put the steps in order, from planning a survey to ordering supplies.
  - Turn an order into a request that allows for losses and for the stock in hand.
  - Say when the district must order again.
timing:
  - [5, "The opening question."]
  - [25, "Go through Chapter 19. Stop before each step, and ask the class what to do next."]
  - [15, "The worksheet on paper, in pairs."]
  - [20, "The worksheet on the computer."]
  - [15, "Pairs exchange their requests, and read them as the supply office would."]
  - [10, "The usual mistakes, and a summary of the two days. Set assignment 3."]
show:
  - title: The steps of a district's year
    chapter: case_study
    points:
      - Plan a survey, check its quality, and estimate the prevalence.
      - Watch the district with small rounds, and confirm an alarm with a full survey.
      - Order from the district's past admissions, adjusted for the new survey.
      - Use the equation with K only where there are no past admissions.
    advice: >-
      Show the chapter itself on the screen. At each step, ask which session taught it. At the order,
      compare the result from past admissions with the result through K, and ask why they differ.
  - title: From an order to a request
    chapter: case_study
    points:
      - The order is the expected need plus a safety margin.
      - Allow for losses, and then subtract the stock in hand.
      - State the cartons, the product, the period and the basis.
      - State the number of admissions at which you will order again.
    advice: >-
      Ask what happened the last time that a store ran out, and how early the admissions showed it.
      Explain that 90% is the intended chance of having enough. The page also says how often such an
      order was enough in the programme's own past, and in a long crisis it is enough less often.
mistakes:
  - mistake: Requesting the expected need.
    reply: That is too little in about one year in two. Request the order, which has a safety margin.
  - mistake: Adding a second safety margin.
    reply: The order already has one. Add only what it leaves out, such as losses.
  - mistake: Setting the order from one small round.
    reply: Fifty children include very few cases of SAM. Use the round only as a reason for a survey.
  - mistake: Waiting until the store is empty before ordering again.
    reply: A delivery can take months. Compare the admissions with the forecast every month.
summary:
  - Check a survey before you use it, and give every estimate with its interval.
  - Order from past admissions, and use K only for an area that has none.
  - A request gives the cartons, the period, the basis, and when to order again.
paper:
  given: >-
    From its past admissions, a district expects {{ expected|number }} admissions from January to
    December. Each needs one carton. For a 90% chance of having enough, {{ cartons|number }} cartons
    must reach the children. The store has {{ stock|number }} cartons. Of all cartons, including those
    in the store, {{ losses|percent(0) }} are lost before they reach a child.
  tasks:
    - ask: >-
        Divide the cartons that must reach the children by the proportion that is not lost. Then
        subtract the stock. How many cartons do you request?
      working: >-
        {{ cartons|number }} / {{ 1 - losses }} − {{ stock|number }} = **{{ request|number }}** cartons.
    - ask: >-
        The forecast for January to March is {{ quarter|number }} admissions. Multiply that forecast
        by {{ cartons|number }} / {{ expected|number }}, which adds the same safety margin as the year has.
        The result is the limit. If there are more admissions than that, the cartons may run out. By the end of March there are {{ admitted|number }} admissions.
        What do you do?
      working: >-
        The limit is {{ quarter|number }} × {{ cartons|number }} / {{ expected|number }} =
        **{{ limit|number }}** admissions. The district is {{ "above" if admitted > limit else "below" }}
        it, so {{ "make a new forecast and order again now" if admitted > limit else "wait" }}.
computer:
  given: >-
    The file `river.csv` has the monthly admissions of one synthetic district. Its sites were open in
    the months with no report. It has {{ stock|number }} cartons in stock, and loses
    {{ losses|percent(0) }} of all cartons.
  tasks:
    - ask: >-
        Run the command, and open the page whose name it prints. How many cartons should the district
        request for the next {{ months }} months?
      command: >-
        malnut run order -p admissions data/river.csv -p fill_gaps yes -p months {{ months }} -p stock
        {{ stock }} -p losses {{ losses }} -o results/8
      working: >-
        The order is {{ total.order|number }} cartons. The request is {{ total.order|number }} /
        {{ 1 - losses }} − {{ stock|number }} = **{{ request|number }}** cartons, which the top of the
        page rounds up to **{{ request|rounded_up|number }}**.
    - ask: >-
        Write the request to the supply office in two sentences. Give the cartons, the period, what the
        figure is based on, and when you will order again.
      working: >-
        For example: "Please send {{ request|rounded_up|number }} cartons of RUTF for the next
        {{ months }} months; this is based on our past admissions, allows for stock and losses, and is
        meant to give a 90% chance of having enough. We will order again if we admit more than
        {{ limit|about }} children in the first three months." Chapter 19 orders far more for the same
        district, because it also has a new survey that shows a crisis.
