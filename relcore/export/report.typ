#let report = json(bytes(sys.inputs.report))
#let grey = luma(95)

#set document(title: report.title)
#set page(paper: "a4", margin: (x: 18mm, y: 20mm), footer: context text(8pt, grey)[
  #report.title #h(1fr) #counter(page).display("1 of 1", both: true)
])
#set text(10pt)
#show heading: set block(above: 1.5em, below: 0.8em)
#show heading: set text(rgb("#0072B2"))

#let barred(colour, body) = block(
  width: 100%, inset: 6pt, above: 0.6em, below: 0.6em, fill: colour.lighten(92%), stroke: (left: 2pt + colour), body,
)

#let chart(it) = block(breakable: false, {
  strong(it.title)
  block(above: 4pt, below: 4pt, image(bytes(it.svg), format: "svg", width: 100%, alt: it.title))
  text(8pt, grey, it.caption)
})

#let listing(it) = block(breakable: it.cells.len() > 14 * it.header.len(), above: 1.4em, {
  block(sticky: true, strong(it.title))
  set text(if it.header.len() > 8 { 7pt } else { 8.5pt }, hyphenate: true)
  table(
    columns: it.header.len(), inset: 3.5pt, stroke: (_, row) => (bottom: if row == 0 { 0.6pt } else { 0.3pt + luma(200) }),
    table.header(..it.header.map(strong)), ..it.cells,
  )
  block(above: 5pt, text(8pt, grey, it.caption))
})

#let section(it) = {
  block(breakable: false, above: 2.6em, {
    heading(it.question)
    par(text(12pt, strong(it.verdict)))
    list(..it.details)
    if it.figures.len() > 0 {
      grid(
        columns: (1fr,) * calc.max(it.figures.len(), 3), column-gutter: 6pt, inset: 6pt,
        ..it.figures.map(((label, value, note)) => grid.cell(
          stroke: 0.5pt + luma(200), stack(spacing: 6pt, text(8.5pt, label), text(13pt, strong(value)), text(8pt, grey, note)),
        )),
      )
    }
  })
  if it.note != "" { barred(rgb("#0072B2"), it.note) }
  for caution in it.cautions { barred(rgb("#E69F00"), text(9pt, caution)) }
  for each in it.charts.filter(each => each.wide) { chart(each) }
  for pair in it.charts.filter(each => not each.wide).chunks(2) { grid(columns: (1fr, 1fr), gutter: 12pt, ..pair.map(chart)) }
  for each in it.tables { listing(each) }
}

#text(19pt, strong(report.title))

#text(grey, report.byline)
// The summary keeps to one page: where it would not, its chart goes.
#layout(size => {
  let summary = report.sections.first()
  let fits = measure(section(summary), width: size.width).height < size.height - 45mm
  section(if fits { summary } else { summary + (charts: ()) })
})
#pagebreak()
#outline(title: [Contents], depth: 1)
#for each in report.sections.slice(1) { section(each) }
#for (question, paragraphs, formulas) in report.methods {
  heading(level: 2, text(10pt, question))
  for paragraph in paragraphs { par(paragraph) }
  for formula in formulas { math.equation(block: true, eval(formula, mode: "math").body) }
}
