#let report = json(bytes(sys.inputs.report))
#let grey = luma(95)
#let blue = rgb("#0072B2")
#let amber = rgb("#E69F00")

#set document(title: report.title)
#set page(paper: "a4", margin: (x: 18mm, y: 18mm), footer: context text(8pt, grey)[
  #report.title #h(1fr) #counter(page).display("1 of 1", both: true)
])
#set text(10pt)
#show heading: set block(above: 1.7em, below: 0.8em)
#show heading: set text(blue)

#let barred(colour, body) = block(
  width: 100%, inset: 6pt, above: 0.7em, below: 0.7em, fill: colour.lighten(92%), stroke: (left: 2pt + colour), body,
)

#let caution((title, words, is_serious)) = {
  let body = text(9pt)[#strong(title + ":") #words]
  if is_serious { barred(amber, body) } else {
    block(inset: (left: 6pt, y: 2pt), above: 0.7em, below: 0.7em, stroke: (left: 2pt + luma(200)), body)
  }
}

#let chart(it) = block(breakable: false, width: 100%, {
  set align(left)
  strong(it.title)
  block(above: 4pt, below: 4pt, image(bytes(it.svg), format: "svg", width: 100%, alt: it.title))
  text(8pt, grey, it.caption)
})

#let chart-row(charts) = block(above: 1.2em, grid(columns: (1fr,) * charts.len(), gutter: 12pt, ..charts.map(chart)))

#let listing(it) = block(breakable: it.cells.len() > 6 * it.header.len(), above: 1.4em, {
  block(sticky: true, below: 0.6em, { strong(it.title); if it.caption != "" { linebreak(); text(8pt, grey, it.caption) } })
  set text(if it.header.len() > 8 { 7pt } else { 8.5pt }, hyphenate: true)
  table(
    columns: it.header.len(), inset: 3.5pt, stroke: (_, row) => (bottom: if row == 0 { 0.6pt } else { 0.3pt + luma(200) }),
    table.header(..it.header.map(strong)), ..it.cells,
  )
})

#let figures(shown) = block(breakable: false, grid(
  columns: (1fr,) * calc.max(shown.len(), 3), column-gutter: 6pt, inset: 6pt,
  ..shown.map(((label, value, note)) => grid.cell(
    stroke: 0.5pt + luma(200), stack(spacing: 6pt, text(8.5pt, label), text(13pt, strong(value)), text(8pt, grey, note)),
  )),
))

#let section(it) = {
  heading(it.question)
  block(breakable: false, sticky: it.details.len() > 0, text(12pt, strong(it.verdict)))
  if it.details.len() > 0 { list(..it.details) }
  if it.figures.len() > 0 { figures(it.figures) }
  if it.note != "" { barred(blue, it.note) }
  for each in it.cautions { caution(each) }
  if it.pointers != "" { block(text(8.5pt, grey, it.pointers)) }
  for each in it.charts.filter(each => each.wide) { chart-row((each,)) }
  for pair in it.charts.filter(each => not each.wide).chunks(2) { chart-row(pair) }
  for each in it.tables { listing(each) }
}

#let contents = block(breakable: false, above: 1.7em, context {
  let lines = query(heading.where(level: 1, outlined: true)).slice(1).map(each => block(
    below: 0.7em, link(each.location(), [#each.body #box(width: 1fr, repeat[.]) #each.location().page()]),
  ))
  heading(outlined: false)[Contents]
  set text(8.5pt)
  grid(columns: (1fr, 1fr), gutter: 14pt, ..lines.chunks(calc.max(1, calc.ceil(lines.len() / 2))).map(array.join))
})

#text(19pt, strong(report.title))

#text(grey, report.byline)

#if report.changes.len() > 0 { barred(amber, { strong(report.changes_title); list(..report.changes) }) }
#if report.questions.len() > 0 { barred(amber, { strong(report.questions_title); list(..report.questions) }) }
#section(report.sections.first())
#if not report.brief { contents }
#for each in report.sections.slice(1) { section(each) }
#for (question, paragraphs, formulas) in report.methods {
  set text(9pt)
  heading(level: 2, text(10pt, question))
  for paragraph in paragraphs { par(paragraph) }
  for formula in formulas { math.equation(block: true, eval(formula, mode: "math").body) }
}
#if report.appendix.len() > 0 { heading(report.appendix_title) }
// A tall chart floats, so that the tables fill the page on which it does not fit.
#for each in report.appendix { if "svg" in each { place(auto, float: true, chart(each)) } else { listing(each) } }
#context [#metadata(counter(page).final().first()) <pages>]
