// The calculators of widgets.py. A browser test checks their numbers against the library.
(() => {
  const height = (z) => Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI);
  const area = (z) => {
    let term = z;
    let sum = z;
    for (let i = 3; i < 400; i += 2) sum += term *= (z * z) / i;
    return 0.5 + sum * height(z);
  };
  const score = (p) => {
    let z = 0;
    for (let i = 0; i < 40; i++) z -= (area(z) - p) / height(z);
    return z;
  };
  const whole = (n) => Math.round(n).toLocaleString("en-GB");
  const text = (x, y, words, anchor = "start") =>
    `<text x="${x}" y="${y}" text-anchor="${anchor}" font-size="11" fill="currentColor">${words}</text>`;
  const bars = (rows, most) =>
    rows
      .map(([label, value], i) => {
        const width = (300 * value) / most;
        const bar = `<rect x="95" y="${8 + 26 * i}" width="${width}" height="18" fill="#0072b2"/>`;
        return text(88, 21 + 26 * i, label, "end") + bar;
      })
      .join("");

  const calculators = {
    probit({ mean, sd, cut_off }) {
      const across = (mm) => ((mm - 80) * 400) / 120;
      const shape = (to, colour) => {
        let points = "0,75";
        for (let mm = 80; mm <= to; mm += 0.5) {
          points += ` ${across(mm)},${75 - (1400 * height((mm - mean) / sd)) / sd}`;
        }
        return `<polygon points="${points} ${across(to)},75" fill="${colour}"/>`;
      };
      const axis = [100, 120, 140, 160, 180].map((mm) => text(across(mm), 88, `${mm} mm`, "middle"));
      const percent = (100 * area((cut_off - mean) / sd)).toFixed(2);
      return [`${percent}% are below the cut-off.`, shape(200, "#9aa3ad") + shape(cut_off, "#e69f00") + axis.join("")];
    },
    sample_size({ precision, prevalence, design_effect }) {
      const p = prevalence / 100;
      const z = score(p);
      const size = (variance) => Math.ceil(design_effect * variance * (196 / precision) ** 2 - 1e-9);
      const [counting, probit] = [p * (1 - p), height(z) ** 2 * (1 + (z * z) / 2)].map(size);
      const rows = [["Counting", counting], ["PROBIT", probit]];
      return [`Counting needs ${whole(counting)} people, and PROBIT ${whole(probit)}.`, bars(rows, Math.max(counting, 3000))];
    },
    caseload({ k, coverage, prevalence }) {
      const today = 1000 * prevalence;
      const burden = today * (1 + k);
      const admitted = (burden * coverage) / 100;
      const rows = [["Cases today", today], ["Burden", burden], ["Caseload", admitted]];
      return [`The burden is ${whole(burden)}, and the caseload ${whole(admitted)}.`, bars(rows, Math.max(burden, 30000))];
    },
  };

  for (const widget of document.querySelectorAll(".malnut-widget")) {
    widget.oninput = () => {
      const values = {};
      for (const slider of widget.querySelectorAll("input")) {
        values[slider.name] = slider.valueAsNumber;
        slider.nextElementSibling.textContent = slider.value;
      }
      const [words, picture] = calculators[widget.dataset.widget](values);
      widget.querySelector("output").textContent = words;
      widget.querySelector("svg").innerHTML = picture;
    };
    widget.oninput();
  }
})();
