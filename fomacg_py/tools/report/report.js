"use strict";
// Users' text reaches the page through text nodes alone.
const data = JSON.parse(document.getElementById("data").textContent);
const { examples, score, stages } = data;
const find = (selector) => document.querySelector(selector);
const numbers = new Intl.NumberFormat("en");
const whole = (number) => numbers.format(number);
const count = (number, noun) => `${whole(number)} ${noun}${number === 1 ? "" : "s"}`;
const percent = (share) => `${(100 * share).toFixed(2)}%`;
const baseName = (path) => path.split(/[\\/]/).pop();

function make(tag, className, ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children);
  return element;
}

function whenPressed(element, action) {
  element.tabIndex = 0;
  element.onclick = () => getSelection().isCollapsed && action();
  element.onkeydown = (event) => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    action();
  };
}

// A table that sorts and filters all its items, but draws only one page of them.
class Table {
  constructor(panel, { columns, items, noun, size, sortBy, detail, search }) {
    Object.assign(this, { columns, items, noun, size, detail, search, page: 0 });
    this.headings = columns.map((column) => {
      const button = make("button", "", column.title);
      const heading = make("th", column.kind, column.key ? button : column.title);
      if (column.key) heading.onclick = () => this.sort(column, column === this.column ? -this.sign : undefined);
      return heading;
    });
    this.body = make("tbody");
    this.status = make("span");
    this.status.role = "status";
    this.turners = ["← Previous", "Next →"].map((title, next) => {
      const button = make("button", "", title);
      button.onclick = () => {
        this.draw(this.page + (next ? 1 : -1));
        if (panel.getBoundingClientRect().top < 0) panel.parentNode.scrollIntoView();
      };
      return button;
    });
    panel.append(
      make("table", "", make("thead", "", make("tr", "", ...this.headings)), this.body),
      make("div", "pager", this.status, ...this.turners),
    );
    if (search) search.oninput = () => this.filter();
    this.sort(columns.find((column) => column.title === sortBy));
  }

  sort(column, sign = column.kind === "number" ? -1 : 1) {
    Object.assign(this, { column, sign });
    this.headings.forEach((heading, i) => {
      heading.removeAttribute("aria-sort");
      if (this.columns[i] === column) heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    });
    const { key } = column;
    this.sorted = [...this.items].sort((a, b) => sign * ((key(a) > key(b)) - (key(a) < key(b))));
    this.filter();
  }

  filter() {
    const words = (this.search?.value ?? "").toLowerCase().split(/\s+/).filter(Boolean);
    this.shown = this.sorted.filter((item) => words.every((word) => item.searched.includes(word)));
    this.draw(0);
  }

  draw(page) {
    this.page = page;
    const start = page * this.size, items = this.shown.slice(start, start + this.size);
    const total = this.shown.length, end = start + items.length;
    this.body.replaceChildren(...items.map((item) => this.row(item)));
    const range = total > this.size ? `${whole(start + 1)}–${whole(end)} of ` : "";
    const among = total < this.items.length ? ` found among ${whole(this.items.length)}` : "";
    this.status.textContent = total || among ? range + count(total, this.noun) + among : "None";
    this.turners[0].disabled = !page;
    this.turners[1].disabled = end >= total;
    for (const turner of this.turners) turner.hidden = total <= this.size;
  }

  row(item) {
    const row = make("tr", "opens", ...this.columns.map((column) => make("td", column.kind, column.cell(item))));
    row.setAttribute("aria-expanded", false);
    whenPressed(row, () => this.toggle(row, item));
    return row;
  }

  toggle(row, item) {
    const opens = row.getAttribute("aria-expanded") === "false";
    row.setAttribute("aria-expanded", opens);
    if (!opens) return row.nextSibling.remove();
    const cell = make("td", "", ...this.detail(item));
    cell.colSpan = this.columns.length;
    row.after(make("tr", "detail", cell));
  }

  reveal(item) {
    this.search.value = "";
    this.filter();
    const index = this.shown.indexOf(item);
    this.draw(Math.floor(index / this.size));
    const row = this.body.children[index % this.size];
    this.toggle(row, item);
    row.scrollIntoView();
    row.focus();
  }
}

const KEPT = 0, REMOVED = 1, ABSENT = 2;

function drawReading([text, fate, row, isGold]) {
  const reading = make(fate === REMOVED ? "del" : "span", "reading", text);
  if (isGold) reading.classList.add("gold");
  if (isGold && fate !== KEPT) reading.classList.add("lost");
  if (fate === ABSENT) {
    reading.classList.add("absent");
    reading.title = "Gold that the input lacks, or that a rule has rewritten";
  }
  if (row !== null) {
    reading.title = `Removed by ${rules[row].label}\n${rules[row].text}`;
    whenPressed(reading, () => ruleTable.reveal(rules[row]));
  }
  return reading;
}

function drawExample({ cohorts, at, place, arcs }) {
  const line = make("div", "cohorts");
  line.dir = "auto";
  cohorts.forEach((number, i) => {
    const [form, ...readings] = examples.cohorts[number];
    line.append(make("div", i === at ? "cohort focus" : "cohort", make("b", "", form), ...readings.map(drawReading)));
  });
  const caption = place ? `${at === null ? "From cohort" : "Cohort"} ${place}` : "An added cohort";
  const words = cohorts.map((number) => examples.cohorts[number][0]);
  const tree = arcs.length ? [make("div", "tree", drawArcs(words, arcs, at))] : [];
  return make("div", "example", make("small", "", caption), ...tree, line);
}

function drawSummary() {
  const first = stages[0], last = stages.at(-1);
  const card = (title, figure, note) => find("#cards").append(make("div", "card", title, make("b", "", figure), note));
  const change = (title, before, after, show) => card(title, show(after), `${show(before)} before`);
  find("#subject").textContent =
    `${baseName(data.input)}: ${count(data.cohorts, "cohort")} in ${count(data.windows, "window")}` +
    (score ? `, scored against ${baseName(score.gold)}` : "");
  change("Readings per cohort", first.readings_per_cohort, last.readings_per_cohort, (n) => n.toFixed(3));
  change("Ambiguous cohorts", first.ambiguous, last.ambiguous, percent);
  if (score) {
    change("Precision", score.before.precision, score.after.precision, percent);
    change("Recall", score.before.recall, score.after.recall, percent);
  }
  if (score?.attachments) change("Right parent", score.before.attached, score.after.attached, percent);
  card("Rules that fired", whole(rules.length - data.never_fired.length), `of ${whole(rules.length)}`);
  const removed = rules.reduce((sum, rule) => sum + rule.removed, 0);
  card("Readings removed", whole(removed), score ? `gold lost: ${whole(score.gold_removed)}` : "");
  find("#about-errors").hidden = find("#about-gold").hidden = !score;
  find("#about-arcs").hidden = !examples.sentences.some((sentence) => sentence.arcs.length);
  if (!score) return;
  const { input, gold, added } = score.left_out, notes = [];
  if (input + gold + added) {
    notes.push(`Left out of the score: ${count(input + added, "cohort")} of the text and ${whole(gold)} of the gold.`);
  }
  if (score.after.respelled) {
    notes.push(
      `Recall is ${percent(score.after.recall_parsed)} with the ${count(score.after.respelled, "reading")} ` +
        "that the gold only spells otherwise (go# on<v>, go<v># on).",
    );
  }
  if (score.mappings_ignored) notes.push("The gold has no mapping tags, so they are ignored.");
  find("#notes").textContent = notes.join(" ");
}

function drawChart() {
  const most = Math.max(1, ...stages.map((stage) => stage.readings_per_cohort));
  const piece = (readings) => {
    const element = make("i");
    element.style.width = `calc((100% - 64px) * ${readings / most})`;
    return element;
  };
  const figures = [["Ambiguous", "ambiguous"], ...(score ? [["Recall", "recall"]] : [])];
  const headings = figures.map(([title]) => make("th", "number", title));
  const rows = stages.map((stage) => {
    const readings = stage.readings_per_cohort;
    const bar = make("div", "bar", piece(Math.min(readings, 1)), piece(Math.max(readings - 1, 0)), readings.toFixed(3));
    const cells = figures.map(([, name]) => make("td", "number", percent(stage[name])));
    return make("tr", "", make("th", "", stage.name), make("td", "", bar), ...cells);
  });
  find("#chart").append(
    make("thead", "", make("tr", "", make("th", "stage", "Stage"), make("th", "", "Readings per cohort"), ...headings)),
    make("tbody", "", ...rows),
  );
}

function drawSource(rule) {
  const [, wordform, keyword, rest] = rule.text.match(/^((?:"<.*?>"\w*\s*)?)([^\s(]*)(.*)$/s);
  return make("code", "source", wordform, make("b", "", keyword), rest);
}

const rules = data.rules.map((rule, row) => ({
  ...rule,
  row,
  searched: `${rule.label} ${baseName(rule.file)}:${rule.line} ${rule.text}`.toLowerCase(),
}));
const severalFiles = rules.some((rule) => rule.file !== rules[0].file);
const fileOrder = [...new Set(rules.map((rule) => rule.file))];
const sectionOrder = { before: 0, after: 1e6, null: 2e6 };
const figure = (title, name, className = "") => ({
  title,
  kind: "number",
  key: (item) => item[name],
  cell: (item) => make("span", item[name] ? className : "zero", whole(item[name])),
});
const ruleColumns = [
  {
    title: "Line",
    kind: severalFiles ? "place" : "short",
    key: (rule) => 1e9 * fileOrder.indexOf(rule.file) + rule.line,
    cell: (rule) => (severalFiles ? `${baseName(rule.file)}:` : "") + rule.line,
  },
  { title: "Rule", key: (rule) => rule.text, cell: drawSource },
  {
    title: "Section",
    kind: "short",
    key: (rule) => sectionOrder[rule.section] ?? Number(rule.section),
    cell: (rule) => rule.section,
  },
];

drawSummary();
drawChart();

const ruleTable = new Table(find("#rules .panel"), {
  columns: [
    ...ruleColumns,
    figure("Hits", "hits"),
    figure("Removed", "removed"),
    ...(score ? [figure("Errors", "errors", "bad")] : []),
    { ...figure("Time, ms", "milliseconds"), cell: (rule) => rule.milliseconds.toFixed(3) },
  ],
  items: rules,
  noun: "rule",
  size: 25,
  sortBy: score?.gold_removed ? "Errors" : "Hits",
  search: find("#search"),
  detail: (rule) => examples.rules[rule.row]?.map(drawExample) ?? [make("p", "hint", "This rule never fired.")],
});

new Table(find("#idle .panel"), {
  columns: ruleColumns,
  items: data.never_fired.map((row) => rules[row]),
  noun: "rule",
  size: 10,
  sortBy: "Line",
  search: find("#search-idle"),
  detail: (rule) => [make("p", "hint", `${rule.file}:${rule.line}`)],
});

new Table(find("#ambiguities .panel"), {
  columns: [
    figure("Cohorts", "cohorts"),
    {
      title: "Tags of the readings",
      cell: ({ tags }) => make("div", "", ...tags.map((each) => make("code", "tags", each || "no tags"))),
    },
    {
      title: "Words",
      kind: "words",
      cell: ({ words }) =>
        make("div", "", ...words.flatMap(([word, n]) => [
          make("span", "word", make("bdi", "", word), "\u00a0", make("small", "", whole(n))),
          " ",
        ])),
    },
  ],
  items: data.ambiguities.map((ambiguity, i) => ({ ...ambiguity, examples: examples.ambiguities[i] })),
  noun: "kind",
  size: 10,
  sortBy: "Cohorts",
  detail: (ambiguity) => ambiguity.examples.map(drawExample),
});

find("#sentences .list").append(...examples.sentences.map(drawExample));
