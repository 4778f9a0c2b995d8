// Lays out the blocks in report.json. Their strings are placed as text and never evaluated.
#let blocks = json("report.json")
#let tones = (
  "settled": (stroke: 1.5pt + rgb("#007a59"), fill: rgb("#e6f5f0")),
  "unfinished": (stroke: (thickness: 1.5pt, paint: rgb("#007a59"), dash: "dashed"), fill: rgb("#e6f5f0")),
  "open": (stroke: (thickness: 2pt, paint: rgb("#9a6a00"), dash: "dotted"), fill: rgb("#fdf5e1")),
  "impossible": (stroke: 1.5pt + rgb("#7a3b69"), fill: rgb("#f3e4ee")),
  "false": (fill: rgb("#8f2d00")),
)

#set document(title: blocks.first().text, date: none)
#set page(paper: "a4", margin: (x: 18mm, y: 20mm), numbering: "1 / 1")
#set text(font: "DejaVu Sans", size: 9pt, ligatures: false)
#set par(leading: 0.7em)
#show heading: set block(above: 1.7em, below: 0.9em)
#show heading.where(level: 1): set text(size: 17pt)
#show heading.where(level: 2): set text(size: 12.5pt)
#show heading.where(level: 3): set text(size: 10.5pt)

// A word too long for its column may break anywhere.
#let long-word = regex("[^\s/-]{18,}")
#let wrapped(string) = if string.contains(long-word) {
  show long-word: word => word.text.clusters().map(box).join()
  string
} else { string }

#let banner(it) = {
  set text(fill: white) if it.tone == "false"
  let frame = block.with(width: 100%, breakable: false, ..tones.at(it.tone))
  let body = frame(inset: 11pt, grid(
    columns: (34pt, 1fr), align: horizon,
    text(size: 24pt, weight: "bold", it.sign),
    {
      text(size: 10.5pt, weight: "bold", wrapped(it.text))
      if it.figures.len() > 0 {
        let long = it.figures.map(pair => pair.last().len()).sum() > 28
        grid(
          columns: it.figures.len(), column-gutter: 26pt, row-gutter: 6pt,
          ..it.figures.map(pair => text(size: 8pt, pair.first())),
          ..it.figures.map(pair => text(size: if long { 11pt } else { 16pt }, weight: "bold", pair.last())),
        )
      }
    },
  ))
  if it.tone == "impossible" { frame(inset: 3.5pt, fill: white, body) } else { body }
}

// A long and narrow table holds two or three of its rows on each line.
#let data-table(it) = {
  set text(size: 7.5pt)
  let (n, across) = (it.header.len(), it.abreast)
  let cells((marked, row)) = row.enumerate().map(((i, string)) => {
    let bold = marked and (i == 0 or it.right.at(i))
    let body = if bold { strong(wrapped(string)) } else { wrapped(string) }
    table.cell(breakable: row.any(text => text.len() > 700), body)
  })
  block(breakable: it.breakable, table(
    columns: if it.widths == none { n * across } else { it.widths.map(w => (w + 2) * 1fr) },
    column-gutter: ((0pt,) * (n - 1) + (14pt,)) * across,
    align: it.right.map(flush => if flush { right } else { left }),
    inset: (x: 4.5pt, y: 3.5pt),
    stroke: (_, y) => (bottom: if y == 0 { 0.8pt } else { 0.3pt + luma(200) }),
    table.header(..it.header.map(strong) * across),
    ..it.rows.map(cells).flatten(),
  ))
}

#let picture(it) = block(breakable: false, align(center, {
  image(it.file, width: 100%, alt: it.caption)
  v(-5pt)
  text(size: 8pt, fill: luma(80), it.caption)
}))

// It keeps its place if it fits there. If not, it heads the next page and the text goes on.
#let floating(it) = {
  [#block(height: 0pt, above: 1.2em, below: 0pt)#label(it.file)]
  context {
    let room = page.height - 20mm - locate(label(it.file)).position().y
    let height = measure(picture(it), width: page.width - 36mm).height
    if height <= room { picture(it) } else { place(top, float: true, picture(it)) }
  }
}

#for (it, next) in blocks.zip(blocks.slice(1) + ((kind: none),)) {
  if it.kind == "Heading" {
    heading(level: it.level, wrapped(it.text))
  } else if it.kind == "Banner" {
    banner(it)
  } else if it.kind == "Facts" {
    let cells = it.rows.map(((name, string)) => (strong(name), wrapped(string)))
    grid(columns: (auto, 1fr), column-gutter: 12pt, row-gutter: 8pt, ..cells.flatten())
  } else if it.kind == "Paragraph" {
    block(sticky: next.kind in ("Formula", "Code", "Table"), par(wrapped(it.text)))
  } else if it.kind == "Formula" {
    align(center, text(size: 12pt, it.text))
  } else if it.kind == "Code" {
    block(width: 100%, inset: 6pt, fill: rgb("#f1f3f5"), raw(it.text))
  } else if it.kind == "Table" {
    data-table(it)
  } else if it.kind == "Picture" {
    if it.floats { floating(it) } else { picture(it) }
  }
}
